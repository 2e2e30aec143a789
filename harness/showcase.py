"""The scene that the README and the manual show: a still life in a sunlit courtyard."""

import math
from typing import Any

import bpy
import numpy as np
from bpy.types import Material, Object

from . import baking
from . import building as b
from . import glass_shapes as shapes
from .scenes import Size

_SPRINGING, _ARCH_RADIUS, _BAY = 1.9, 0.85, 2.3
_CHALK = (0.56, 0.53, 0.46)


def courtyard(size: Size) -> None:
    b.reset(size)
    b.hdri("sunset", strength=0.95)
    b.assign(b.scene().alchemy_ao, radius=0.35, relative_scale=1.5, use_hdri_sun=False)
    _architecture()
    _still_life()
    _mirror((2.3, -0.75, 0), 0.8, turn=-0.76)
    _agave((-2.85, -0.55, 0), 0.95, seed=1)
    _agave((-0.85, 3.5, 0.3), 1.1, seed=2)
    b.lamp("SUN", (-6.5, -3.6, 5.6), energy=4.2, color=(1, 0.87, 0.7), angle=0.015)
    b.camera((1.3, -7.7, 1.35), (0, 0, 1.35), lens=38, shift_y=-0.025)
    b.assign(b.scene().view_settings, look="AgX - High Contrast", exposure=-0.15)


def centrepiece() -> Any:
    """The bowl of fruit on its plinth, as one mesh with no material, in an empty scene."""
    _fruit_bowl(_plinth(0, 0, 0.46, 0.5, _paint(_CHALK, 0.6)))
    _block((1.2, 1.5, 0.08), (0.07, -0.13, -0.04), _paint(_CHALK, 0.6))
    baking.select(*b.scene().objects)
    bpy.ops.object.join()
    model: Any = bpy.context.object
    model.data.materials.clear()
    return model


def _beside(place: b.Point, step: b.Point) -> b.Point:
    return tuple(np.add(place, step))


def _paint(color: b.Point, roughness: float, **inputs: float) -> Material:
    return b.material(inputs={"Base Color": color, "Roughness": roughness, **inputs})


def _mottled(dark: b.Point, light: b.Point, roughness: float, by_piece: bool = False) -> Material:
    material = _paint(light, roughness)
    tree = b.nodes_of(material)
    position = b.node(tree, "NewGeometry").outputs["Position"]
    clouds = b.node(tree, "TexNoise", {"Vector": position, "Scale": 1.5, "Detail": 3, "Roughness": 0.65})
    factor = b.node(tree, "ObjectInfo").outputs["Random"] if by_piece else clouds.outputs[0]
    mix = b.node(tree, "MixRGB", {0: factor, 1: dark, 2: light})
    b.feed(tree, tree.nodes["Shader"].inputs["Base Color"], mix.outputs[0])
    return material


def _block(
    size: b.Point, centre: b.Point, material: Material, bevel: float = 0.012, **values: object
) -> Object:
    block = b.cube(1, centre, material=material, **values)
    for vertex in block.data.vertices:
        vertex.co = np.multiply(vertex.co, size)
    if bevel:
        b.assign(block.modifiers.new("Bevel", "BEVEL"), width=bevel, segments=1)
        b.apply_modifiers(block)
    return block


def _architecture() -> None:
    plaster = _mottled((0.42, 0.12, 0.06), (0.68, 0.28, 0.15), 0.9)
    stone = _mottled((0.52, 0.44, 0.33), (0.74, 0.67, 0.55), 0.7, by_piece=True)
    tile = _block(
        (0.585, 0.585, 0.1), (0, 0, -0.05), _mottled((0.24, 0.19, 0.13), (0.42, 0.35, 0.25), 0.55, True)
    )
    for x, y in np.ndindex(18, 15):
        b.add(tile.data, (0.6 * x - 5.4, 0.6 * y - 7.2, -0.05))
    bpy.data.objects.remove(tile)
    b.plane(40, (0, 0, -0.03), material=b.matte((0.25, 0.2, 0.16)))
    for step in (0, 1):
        for x in range(-9, 6):
            depth = 4.6 - 0.35 * step
            _block((0.99, depth, 0.15), (x + 0.5 * step, 5.2 - depth / 2, 0.075 + 0.15 * step), stone)
    for bay in range(-3, 3):
        _arch((_BAY * bay - 0.4, 1.7, 0.3), plaster, stone)
    _block((20, 0.3, 4.5), (0, 4.8, 2.25), _mottled((0.06, 0.33, 0.38), (0.16, 0.55, 0.55), 0.8), 0)
    _block((20, 3.1, 0.1), (0, 3.3, 4.3), plaster, 0)
    # Out of the picture, a wall and a pergola shape the sunlight.
    _block((0.3, 9, 3.3), (-5.4, -3, 1.65), plaster, 0)
    for slat in range(14):
        _block((0.2, 3.4, 0.06), (-7 + 0.75 * slat, 0.2, 4.55), stone, 0)


def _arch(foot: b.Point, plaster: Material, stone: Material) -> None:
    x, y, z = foot
    angles = np.linspace(0, math.pi, 33)
    across = np.array([_BAY / 2, *_ARCH_RADIUS * np.cos(angles), -_BAY / 2])
    under = _SPRINGING + np.array([0, *_ARCH_RADIUS * np.sin(angles), 0])
    rings = [
        [(u, -0.22, 4.2), (u, -0.22, v), (u, 0.22, v), (u, 0.22, 4.2)]
        for u, v in zip(across, under, strict=True)
    ]
    b.add(_skinned(np.array(rings)), foot, plaster)
    for angle in (np.arange(13) + 0.5) * math.pi / 13:
        centre = (x + 0.96 * math.cos(angle), y, z + _SPRINGING + 0.96 * math.sin(angle))
        _block((0.26, 0.54, 0.225), centre, stone, rotation_euler=(0, -angle, 0))
    pier = x + _BAY / 2
    _fluted((pier, y, z), 0.21, _SPRINGING, stone)
    for width, height, level in (
        (0.62, 0.12, 0.06),
        (0.52, 0.07, 0.155),
        (0.52, 0.07, 1.745),
        (0.68, 0.12, 1.84),
    ):
        _block((width, width, height), (pier, y, z + level), stone)


def _skinned(rings: np.ndarray) -> object:
    """A tube through rings of equally many points."""
    count, sides = rings.shape[:2]
    ring, side = (index.ravel() for index in np.indices((count - 1, sides)))
    first, second = sides * ring + side, sides * ring + (side + 1) % sides
    return b.mesh(rings.reshape(-1, 3), np.column_stack([first, second, second + sides, first + sides]))


def _fluted(foot: b.Point, radius: float, height: float, material: Material, flutes: int = 20) -> None:
    angles = np.linspace(0, math.tau, 8 * flutes, endpoint=False)
    reach = radius * (1 - 1.7 / flutes * np.abs(np.sin(flutes * angles / 2)))
    outline = np.column_stack([reach * np.cos(angles), reach * np.sin(angles), np.ones_like(angles)])
    shaft = b.add(_skinned(np.array([outline * (1, 1, 0), outline * (1, 1, height)])), foot, material)
    shaft.data.shade_smooth()
    shaft.data.set_sharp_from_angle(angle=0.9)


def _plinth(x: float, y: float, radius: float, height: float, material: Material) -> b.Point:
    _fluted((x, y, 0), radius, height - 0.04, material, round(80 * radius))
    shapes.turned(
        ((0, 0), (radius + 0.02, 0), (radius + 0.02, 0.05), (0, 0.05)), (x, y, height - 0.05), material
    )
    return x, y, height + 0.001


def _still_life() -> None:
    chalk = _paint(_CHALK, 0.6)
    angles = np.linspace(0.45, 2.85, 24)
    belly = [(0.27 * math.sin(angle), 0.27 * (math.cos(0.45) - math.cos(angle))) for angle in angles]
    outside = [*belly, (0.05, 0.53), (0.042, 0.58), (0.042, 0.7), (0.052, 0.71), (0.052, 0.74)]
    inside = [(radius - 0.008, max(height, 0.012)) for radius, height in outside[::-1]]
    demijohn = [(0, 0), *outside, *inside, (0, 0.012)]
    shapes.turned(demijohn, _plinth(-1.15, -1.6, 0.34, 0.85, chalk), shapes.glass((0.82, 0.96, 0.88)), 64)
    _fruit_bowl(_plinth(0.1, -2.1, 0.46, 0.5, chalk))
    b.ball(0.27, (1.05, -2.35, 0.27), 64, material=shapes.glass())
    b.ball(0.17, (-0.68, -2.4, 0.17), 48, material=_paint((0.95, 0.68, 0.3), 0.12, Metallic=1))


def _fruit_bowl(foot: b.Point) -> None:
    outside = [
        (0.12 + 0.24 * math.sin(angle), 0.16 * (1 - math.cos(angle))) for angle in np.linspace(0, 1.4, 10)
    ]
    inside = [(radius - 0.015, max(height, 0.0) + 0.012) for radius, height in outside[::-1]]
    shapes.turned([(0, 0), *outside, *inside, (0, 0.012)], foot, _paint((0.02, 0.07, 0.3), 0.15))
    peel = _paint((0.85, 0.2, 0.003), 0.4)
    for count, reach, height in ((10, 0.24, 0.15), (5, 0.125, 0.235), (1, 0, 0.315), (4, 0.1, 0.1)):
        for angle in np.arange(count) * math.tau / count + height:
            place = _beside(foot, (reach * math.cos(angle), reach * math.sin(angle), height))
            b.ball(0.074, place, 24, material=peel)
    for x, y in ((0.52, -0.52), (0.36, -0.66)):
        b.ball(0.074, (foot[0] + x, foot[1] + y, 0.074), 24, material=peel)


def _mirror(foot: b.Point, radius: float, turn: float) -> None:
    brass = _paint((0.9, 0.62, 0.28), 0.36, Metallic=1)
    rim = [
        (radius + 0.03 * math.cos(angle), 0.03 * math.sin(angle)) for angle in np.linspace(0, math.tau, 25)
    ]
    glass = ((0, -0.01), (radius, -0.01), (radius, 0.01), (0, 0.01))
    centre = _beside(foot, (0, 0, radius + 0.16))
    for profile, material in ((rim, brass), (glass, _paint((0.9, 0.9, 0.9), 0, Metallic=1))):
        shapes.turned(profile, centre, material, 96).rotation_euler = (math.pi / 2, 0, turn)
    base = _paint(_CHALK, 0.6)
    _block((0.9, 0.35, 0.22), _beside(foot, (0, 0, 0.11)), base, rotation_euler=(0, 0, turn))


def _agave(foot: b.Point, size: float, seed: int) -> None:
    pot = (
        (0, 0),
        (0.22, 0),
        (0.33, 0.3),
        (0.35, 0.52),
        (0.38, 0.53),
        (0.38, 0.6),
        (0.32, 0.6),
        (0.32, 0.54),
        (0, 0.54),
    )
    shapes.turned([(size * r, size * z) for r, z in pot], foot, _paint((0.5, 0.17, 0.08), 0.8))
    green, random, along = _paint((0.1, 0.26, 0.11), 0.4), np.random.default_rng(seed), np.linspace(0, 1, 12)
    width = 0.075 * np.sin(np.pi * (0.2 + 0.8 * along)) ** 0.8 + 1e-3
    for leaf in range(44):
        slope = 1.5 - leaf / 44 * (0.8 + 0.6 * along)
        spine = np.cumsum([np.cos(slope), 0 * along, np.sin(slope)], axis=1).T * random.uniform(0.07, 0.095)
        side, up = np.array((0, 1, 0)), np.column_stack([-np.sin(slope), 0 * along, np.cos(slope)])
        section = [side + 0.5 * up, 0.1 * up, -side + 0.5 * up, -0.3 * up]
        rings = np.stack([spine + width[:, None] * offset for offset in section], axis=1)
        blade = b.add(_skinned(size * rings), _beside(foot, (0, 0, 0.46 * size)), green)
        blade.rotation_euler.z = 2.4 * leaf
        blade.data.shade_smooth()
        blade.data.set_sharp_from_angle(angle=1.6)
