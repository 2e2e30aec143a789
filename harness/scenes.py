"""Whole scenes that the benchmarks measure."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from blender_alchemy_ao.cli.worker import importing, staging

from . import building as b

Size = tuple[int, int]


def demo(size: Size) -> None:
    """About 30,000 triangles under an HDRI."""
    b.reset(size)
    b.hdri("forest", turn=200)
    b.plane(60, material=b.material(inputs={"Base Color": (0.55, 0.53, 0.5), "Roughness": 0.8}))
    stone = b.material(inputs={"Base Color": (0.8, 0.78, 0.72), "Roughness": 0.6})
    b.menger_sponge(2, 2.4, (-0.9, 0.9, 1.2), material=stone, rotation_euler=(0, 0, 0.25))
    clay = b.material(inputs={"Base Color": (0.7, 0.17, 0.08), "Roughness": 0.35})
    b.apply_modifiers(
        b.monkey((1.7, -0.5, 0.42), 2, material=clay, rotation_euler=(-0.62, 0, 0.45), scale=(0.85,) * 3)
    )
    gold = b.material(inputs={"Base Color": (0.95, 0.7, 0.3), "Metallic": 1.0, "Roughness": 0.25})
    b.ball(0.55, (-0.3, -1.5, 0.55), 64, material=gold)
    glaze = b.material(inputs={"Base Color": (0.05, 0.22, 0.5), "Roughness": 0.15})
    for x, y, radius in ((-1.45, -1.35, 0.3), (0.6, -1.9, 0.2), (-1.1, -2.0, 0.16), (1.6, 1.3, 0.45)):
        b.ball(radius, (x, y, radius), 52, material=glaze)
    b.camera((3.6, -7.2, 3.3), (0, 0, 0.75), lens=45)


def interior(size: Size) -> None:
    b.reset(size)
    b.world()
    b.cube(1, (0, 0, 1.4), scale=(6, 7, 2.8))
    b.cube(1, (0.3, 0.6, 0.74), scale=(1.8, 1, 0.06))
    for x in (-0.5, 1.1):
        for y in (0.2, 1.0):
            b.cube(1, (x, y, 0.36), scale=(0.07, 0.07, 0.72))
    for level in range(5):
        b.cube(1, (-1.6, 3.25, 0.3 + 0.45 * level), scale=(2, 0.5, 0.04))
        b.cube(1, (2.5, 3.3 - 0.3 * level, 0.75 - 0.15 * level), scale=(1, 0.3, 1.5 - 0.3 * level))
    b.monkey((0.3, 0.6, 1.05), 1, scale=(0.3,) * 3)
    b.ball(0.4, (-2.4, 1.5, 0.4))
    b.camera((-0.8, -3.2, 1.6), (0.2, 1.5, 0.9), lens=24)


def thin_parts(size: Size) -> None:
    b.reset(size)
    b.world()
    b.plane(30)
    for index in range(17):
        b.rod(0.025, 1.4, (index * 0.25 - 2, 0.8, 0.7))
    for height in (0.3, 1.2):
        b.rod(0.03, 4.2, (0, 0.8, height), rotation_euler=(0, math.pi / 2, 0))
    cage = b.ball(0.7, (-1, -0.7, 0.7), 12)
    cage.modifiers.new("Wire", "WIREFRAME").thickness = 0.04
    for index in range(6):
        b.cube(1, (1.1, -1.2 + 0.22 * index, 0.45), scale=(1.4, 0.12, 0.02))
    b.camera((2.2, -4.8, 2.3), (0, 0, 0.5), lens=40)


def close_up(size: Size) -> None:
    b.reset(size)
    b.world()
    b.plane(30)
    b.menger_sponge(3, 2.7, (0, 0, 1.35))
    b.ball(0.2, (0.9, -1.6, 0.2))
    b.camera((1.6, -2.6, 0.8), (0.7, -1.35, 0.45), lens=35, clip_start=0.02)


def village(size: Size) -> None:
    b.reset(size)
    b.world()
    b.plane(200)
    random = np.random.default_rng(3)
    for x in range(-4, 5):
        for y in range(-2, 8):
            width, depth, height = random.uniform((1, 1, 0.6), (2.4, 2.4, 3))
            b.cube(
                1,
                (3 * x, 3 * y, height / 2),
                scale=(width, depth, height),
                rotation_euler=(0, 0, random.normal() / 5),
            )
            b.ball(0.35, (3 * x + 1.4, 3 * y - 1.3, 0.35), 16)
    b.camera((7, -13, 6), (0, 0, 0.5), lens=35)


def instanced(count: int, size: Size) -> Any:
    """Cubes on the vertices of a sheet. Returns the sheet."""
    b.reset(size)
    b.hdri("forest")
    side = round(math.sqrt(count))
    sheet = b.terrain(side - 1, side)
    sheet.instance_type = "VERTS"
    b.cube(0.6, (0, 0, 0), parent=sheet)
    b.camera((0.6 * side, -0.9 * side, 0.6 * side), (0, 0, 0), lens=35, clip_end=10 * side)
    return sheet


def from_file(path: Path, size: Size) -> None:
    """Open or import a file, and give it the camera and world that it lacks."""
    importing.load(path, run_scripts=False)
    staging.complete(b.scene())
    b.resize(size)
    if path.name == "zdm2.glb":
        # Seen from outside, a game level is a closed shell.
        b.camera((0, 0, 2), (-10, 0, 1), lens=20)
        b.scene().alchemy_ao.radius = 1


def public_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.suffix in (".blend", ".glb", ".gltf", ".obj"))


def named(folder: Path | None) -> dict[str, Callable[[Size], None]]:
    """The scenes built in code, and the public files if their folder is given."""
    scenes: dict[str, Callable[[Size], None]] = {
        f.__name__: f for f in (demo, interior, thin_parts, close_up, village)
    }
    for path in public_files(folder) if folder else ():
        scenes[path.stem] = lambda size, path=path: from_file(path, size)  # type: ignore[misc]
    return scenes
