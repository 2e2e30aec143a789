"""The scenes on which screen-space AO does worst: gentle relief with nothing around it, and deep arcades."""

import math
from collections.abc import Callable

import numpy as np

from harness import building as b
from harness.scenes import Size

_WAVES_PER_OCTAVE = 12


def _relief(points: np.ndarray, octaves: dict[float, float], seed: int) -> np.ndarray:
    """Smooth random heights. `octaves` gives the RMS height at each wavelength."""
    random = np.random.default_rng(seed)
    heights = np.zeros(points.shape[:-1])
    for wavelength, height in octaves.items():
        waves = random.normal(size=(3, _WAVES_PER_OCTAVE))
        waves *= math.tau / wavelength / np.linalg.norm(waves, axis=0)
        phases = random.uniform(0, math.tau, _WAVES_PER_OCTAVE)
        heights += height * math.sqrt(2 / _WAVES_PER_OCTAVE) * np.sin(points @ waves + phases).sum(axis=-1)
    return heights


def _sheet(points: np.ndarray, closed: bool = True) -> None:
    """A smooth mesh through a grid of points, whose rows are rings if it is closed."""
    rows, columns = points.shape[:2]
    row, column = np.mgrid[: rows - 1, : columns - (not closed)].reshape(2, -1)
    here, beside = row * columns + column, row * columns + (column + 1) % columns
    data = b.mesh(points.reshape(-1, 3), np.stack([here, beside, beside + columns, here + columns], axis=1))
    data.shade_smooth()
    b.add(data)


def _lump(stretch: tuple[float, float, float], octaves: dict[float, float], seed: int) -> None:
    up, around = np.meshgrid(
        np.linspace(-1, 1, 200) * math.pi / 2, np.arange(400) * math.tau / 400, indexing="ij"
    )
    ball = np.stack([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)], axis=-1)
    _sheet(ball * stretch + ball * _relief(ball * stretch, octaves, seed)[..., None])


def pebble(size: Size) -> None:
    """Nearly convex, so that almost any darkness is an error."""
    b.reset(size)
    _lump((1.5, 1.0, 0.9), {2.0: 0.08, 0.7: 0.025, 0.25: 0.007, 0.1: 0.002}, 1)
    b.camera((0.8, -5.6, 1.6), (0, 0, 0), lens=50)


def boulder(size: Size) -> None:
    b.reset(size)
    _lump((1.4, 1.1, 1.0), {1.6: 0.14, 0.6: 0.045, 0.2: 0.011, 0.08: 0.003}, 5)
    b.camera((-2.5, -5.6, 2.2), (0, 0, 0), lens=50)


def bust(size: Size) -> None:
    """A head with a few deep hollows, and pores all over."""
    b.reset(size)
    head = b.monkey((0, 0, 0), 4)
    b.apply_modifiers(head)
    vertices = head.data.vertices
    points, normals = np.empty((2, len(vertices), 3), np.float32)
    vertices.foreach_get("co", points.reshape(-1))
    vertices.foreach_get("normal", normals.reshape(-1))
    points += normals * _relief(points, {0.4: 0.008, 0.15: 0.004, 0.06: 0.0012}, 2)[:, None]
    vertices.foreach_set("co", points.reshape(-1))
    head.data.update()
    b.scene().alchemy_ao.radius = 0.85
    b.camera((2.0, -4.8, 0.7), (0, 0, 0), lens=50)


def colonnade(size: Size) -> None:
    """Four rows of columns under a beamed roof, seen along their length."""
    b.reset(size)
    b.plane(120)
    for x in (-4.5, -1.8, 1.8, 4.5):
        for y in np.arange(16) * 2.2:
            b.rod(0.3, 3.6, (x, y, 1.8))
            for z in (0.12, 3.5):
                b.cube(1, (x, y, z), scale=(0.85, 0.85, 0.24))
        b.cube(1, (x, 16.5, 3.85), scale=(0.7, 35, 0.5))
    for side in (-1, 1):
        b.cube(1, (side * 5.6, 16.5, 2.2), scale=(0.3, 35, 4.4))
        b.cube(1, (side * 3.7, 16.5, 4.45), scale=(4.4, 35, 0.2))
        for y in np.arange(31) * 1.1:
            b.cube(1, (side * 3.7, y, 4.22), scale=(4, 0.2, 0.26))
    b.cube(1, (0, 34, 3), scale=(12, 0.3, 6))
    b.camera((0.7, -2.5, 1.7), (-1.2, 10, 1.9), lens=24)


def cloister(size: Size) -> None:
    """Two storeys of arches about a narrow court, hung with folded cloth."""
    b.reset(size)
    b.plane(120)
    b.scene().alchemy_ao.radius = 2
    turn = np.exp(1j * np.linspace(0, math.pi, 17))[:, None]
    inner, outer = 1.25 * turn, 1.5 * turn / np.maximum(np.abs(turn.real), turn.imag)
    arch = np.hstack([outer, inner, inner, outer])
    for side in (-1, 1):
        b.cube(1, (side * 5, 11, 4), scale=(0.3, 30, 8))
        for floor in (0, 4):
            b.cube(1, (side * 3.5, 11, floor + 3.8), scale=(3.2, 30, 0.4))
            for y in np.arange(-1, 9) * 3.0:
                b.cube(1, (side * 2.2, y, floor + 1.15), scale=(0.5, 0.5, 2.3))
                x = side * 2.2 + np.array([-0.25, -0.25, 0.25, 0.25])
                _sheet(
                    np.stack(
                        np.broadcast_arrays(x, y + 1.5 + arch.real, floor + 2.3 + 0.87 * arch.imag), axis=-1
                    )
                )
                b.scene().collection.objects[-1].data.shade_flat()
        for y in (3, 9, 12):
            across, down = np.meshgrid(np.linspace(0.3, 2.7, 90), np.linspace(2.3, 0.15, 12))
            folds = 0.09 * np.sin(11 * across + np.sin(3 * across + down)) * (1.2 - down / 3)
            _sheet(np.stack([side * 2.1 + folds, y + across, down], axis=-1), closed=False)
            b.ball(0.35, (side * 1.55, y, 0.35), 24)
    b.cube(1, (0, 26, 4), scale=(10, 0.3, 8))
    b.camera((-0.8, -1.5, 1.6), (1.0, 10, 2.6), lens=24)


BUILDERS: dict[str, Callable[[Size], None]] = {
    f.__name__: f for f in (pebble, boulder, bust, colonnade, cloister)
}
