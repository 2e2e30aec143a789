"""What the tests of indirect light share."""

import numpy as np

from harness import building as b
from harness import rendering as r
from harness import rooms

SIZE = (64, 48)
WINDOW = (-0.6, 0.6, 1.0, 2.0)


def room(windows=(), world=(0, 0, 0), walls=None):
    """4 × 4 × 2.5 metres with walls of 4 cm, and a box in it."""
    b.resize(SIZE)
    b.world(world)
    rooms.room((4, 4, 2.5), 0.04, walls or b.matte((0.7, 0.7, 0.7)), windows=windows)
    b.cube(0.8, (-0.7, 0.6, 0.4), material=b.matte((0.7, 0.3, 0.2)), rotation_euler=(0, 0, 0.4))
    b.camera((1.6, -1.7, 1.4), (-0.8, 0.8, 0.9), lens=20)


def blocks(image, side=4):
    """Means over squares, which take out the grain of a quick reference."""
    height, width = image.shape[:2]
    return image[..., :3].reshape(height // side, side, width // side, side, 3).mean(axis=(1, 3))


def error_against_cycles(samples=64, **settings):
    wanted = r.cycles(samples=samples, bounces=8)["combined"]
    return r.relative_error(blocks(r.alchemy(**settings)["combined"]), blocks(wanted))


def turn_everything(angles):
    """Off the world's axes."""
    holder = b.add(None, rotation_euler=angles)
    for obj in b.scene().objects:
        obj.parent = holder if obj != holder else None


def softbox_world(direction, degrees=40):
    """Black, but for a light this wide."""
    latitude, longitude = np.meshgrid(
        np.linspace(-np.pi / 2, np.pi / 2, 64), np.linspace(np.pi, -np.pi, 128), indexing="ij"
    )
    level = np.cos(latitude)
    directions = np.dstack([np.cos(longitude) * level, np.sin(longitude) * level, np.sin(latitude)])
    lit = directions @ direction / np.linalg.norm(direction) > np.cos(np.radians(degrees / 2))
    b.hdri(b.image(np.dstack([8.0 * (40 / degrees) ** 2 * lit] * 3 + [np.ones_like(level)])))
