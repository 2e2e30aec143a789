"""Boxes, rooms and furniture for the scenes that light is blocked and bounced in."""

from collections.abc import Sequence

import numpy as np
from bpy.types import Material, Object
from numpy.typing import ArrayLike

from . import building as b

Opening = tuple[float, float, float, float]  # along the wall and up it: from, to, bottom, top


def paint(color: b.Point, roughness: float = 0.7, metallic: float = 0.0) -> Material:
    return b.material(inputs={"Base Color": color, "Roughness": roughness, "Metallic": metallic})


def glow(color: b.Point, strength: float) -> Material:
    return b.material("Emission", {"Color": color, "Strength": strength})


def tiled(first: b.Point, second: b.Point, per_metre: float, roughness: float = 0.6) -> Material:
    material = paint(first, roughness)
    tree = material.node_tree
    place = b.node(tree, "VectorMath", {0: b.node(tree, "NewGeometry").outputs["Position"], 1: (0.013,) * 3})
    checker = b.node(tree, "TexChecker", {0: place.outputs[0], 1: first, 2: second, 3: per_metre})
    b.feed(tree, tree.nodes["Shader"].inputs["Base Color"], checker.outputs["Color"])  # type: ignore[union-attr]
    return material


def box(low: ArrayLike, high: ArrayLike, material: Material) -> Object:
    return b.cube(1, (np.add(low, high) / 2).tolist(), scale=np.subtract(high, low), material=material)


def wall(
    y: tuple[float, float],
    x: tuple[float, float],
    height: float,
    material: Material,
    holes: Sequence[Opening],
) -> None:
    """Along x, between two values of y. The openings are in the order of x."""
    start = x[0]
    for left, right, bottom, top in holes:
        for x0, x1, z0, z1 in (
            (start, left, 0, height),
            (left, right, 0, bottom),
            (left, right, top, height),
        ):
            if z1 > z0:
                box((x0, y[0], z0), (x1, y[1], z1), material)
        start = right
    box((start, y[0], 0), (x[1], y[1], height), material)


def room(
    size: b.Point,
    thickness: float,
    walls: Material,
    floor: Material | None = None,
    windows: Sequence[Opening] = (),
) -> None:
    """Centred on the origin, with its floor at z = 0 and its windows toward +y."""
    x, y, z, t = size[0] / 2, size[1] / 2, size[2], thickness
    box((-x - t, -y - t, -t), (x + t, y + t, 0), floor or walls)
    box((-x - t, -y - t, z), (x + t, y + t, z + t), walls)
    box((-x - t, -y - t, 0), (-x, y + t, z), walls)
    box((x, -y - t, 0), (x + t, y + t, z), walls)
    box((-x, -y - t, 0), (x, -y, z), walls)
    wall((y, y + t), (-x, x), z, walls, windows)


def table(x: float, y: float, size: b.Point, material: Material) -> None:
    half_x, half_y, height = size[0] / 2, size[1] / 2, size[2]
    box((x - half_x, y - half_y, height - 0.05), (x + half_x, y + half_y, height), material)
    for leg_x in (x - half_x + 0.07, x + half_x - 0.07):
        for leg_y in (y - half_y + 0.07, y + half_y - 0.07):
            b.rod(0.03, height - 0.05, (leg_x, leg_y, (height - 0.05) / 2), material=material)


def sofa(x: float, y: float, material: Material) -> None:
    """With its back toward -x."""
    parts: list[tuple[b.Point, b.Point]] = [
        ((-0.45, -1, 0.1), (0.45, 1, 0.3)),
        ((-0.45, -1, 0.3), (-0.25, 1, 0.85)),
    ]
    parts += [((-0.45, side - 0.09, 0.1), (0.45, side + 0.09, 0.62)) for side in (-1.09, 1.09)]
    parts += [((-0.24, start, 0.3), (0.47, start + 0.98, 0.46)) for start in (-0.99, 0.01)]
    for low, high in parts:
        part = box(np.add(low, (x, y, 0)), np.add(high, (x, y, 0)), material)
        b.assign(part.modifiers.new("Round", "BEVEL"), width=0.08, segments=3)
    for foot_x in (-0.38, 0.38):
        for foot_y in (-1.08, 1.08):
            b.rod(0.03, 0.12, (x + foot_x, y + foot_y, 0.06), material=material)


def furnish() -> None:
    """For a room of 6 × 5 metres."""
    wood = paint((0.42, 0.24, 0.11), 0.45)
    sofa(-2.45, 0.6, paint((0.08, 0.2, 0.33), 0.9))
    box((-1.8, -0.7, 0), (0.4, 1.8, 0.015), paint((0.55, 0.1, 0.07), 1.0))
    table(-0.8, 0.6, (0.8, 1.3, 0.45), wood)
    b.monkey(
        (-0.8, 0.7, 0.57),
        1,
        scale=(0.22,) * 3,
        rotation_euler=(-0.6, 0, 0.9),
        material=paint((0.8,) * 3, 0.4),
    )
    table(1.6, 1.8, (1.4, 0.8, 0.75), wood)
    b.ball(0.16, (1.3, 1.75, 0.91), material=paint((0.9, 0.65, 0.3), 0.25, 1.0))
    b.ball(0.3, (0.3, 2.0, 0.3), material=paint((0.75, 0.6, 0.15)))
    for level in range(3):
        box((-3, -0.4, 1.3 + 0.4 * level), (-2.75, 1.6, 1.33 + 0.4 * level), wood)
        start = -0.3 + 0.6 * level
        box(
            (-2.98, start, 1.33 + 0.4 * level),
            (-2.8, start + 0.45, 1.58 + 0.4 * level),
            paint((0.3, 0.4, 0.2)),
        )
