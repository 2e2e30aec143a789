"""Bottles, glasses and cut stones, at their real sizes. Each stands on the point that it is given."""

import math
from collections.abc import Sequence

import bmesh
import bpy
import numpy as np
from bpy.types import Material, Object

from . import building as b

Profile = Sequence[tuple[float, float]]  # radius and height, from the bottom's middle around the solid


def glass(
    color: b.Point = (1, 1, 1),
    ior: float = 1.5,
    roughness: float = 0.0,
    absorbs: b.Point | None = None,
    density: float = 50,
) -> Material:
    """`absorbs` is the colour of a Volume Absorption inside it."""
    material = b.material("BsdfGlass", {"Color": color, "Roughness": roughness, "IOR": ior})
    if absorbs:
        volume = b.node(material.node_tree, "VolumeAbsorption", {"Color": absorbs, "Density": density})
        b.feed(
            material.node_tree, material.node_tree.get_output_node("ALL").inputs["Volume"], volume.outputs[0]
        )
    return material


def turned(profile: Profile, place: b.Point, material: Material, sides: int = 48) -> Object:
    turns = np.linspace(0, math.tau, sides, endpoint=False)
    rings = [[(r * math.cos(turn), r * math.sin(turn), z) for turn in turns] for r, z in profile]
    faces = [
        (sides * i + j, sides * i + (j + 1) % sides, sides * (i + 1) + (j + 1) % sides, sides * (i + 1) + j)
        for i in range(len(profile) - 1)
        for j in range(sides)
    ]
    mesh = b.mesh(np.reshape(rings, (-1, 3)), faces)
    mesh.shade_smooth()
    mesh.set_sharp_from_angle(angle=0.6)
    return b.add(mesh, place, material)


def tumbler(place: b.Point, material: Material, drink: Material | None = None) -> None:
    turned(((0, 0), (0.033, 0), (0.04, 0.1), (0.037, 0.1), (0.031, 0.016), (0, 0.016)), place, material)
    if drink:
        # It reaches a little into the glass, as Cycles' manual advises.
        turned(((0, 0.0155), (0.0315, 0.0155), (0.0347, 0.06), (0, 0.06)), place, drink)


def wine_glass(place: b.Point, material: Material, drink: Material | None = None) -> None:
    angles = np.linspace(0.25, 2.1, 14)
    bowl = [(0.04 * math.sin(angle), 0.135 - 0.055 * math.cos(angle)) for angle in angles]
    inside = [(0.0385 * math.sin(angle), 0.135 - 0.053 * math.cos(angle)) for angle in angles]
    foot = [
        (0, 0),
        (0.033, 0),
        (0.033, 0.002),
        (0.012, 0.005),
        (0.005, 0.01),
        (0.004, 0.02),
        (0.004, 0.07),
        (0.006, 0.078),
    ]
    turned([*foot, *bowl, *inside[::-1], (0, 0.0825)], place, material)
    if drink:
        level = [(r + 0.0004, z - 0.0004) for r, z in inside[:9]]
        turned([(0, 0.082), *level, (0, level[-1][1])], place, drink)


def bottle(place: b.Point, material: Material) -> None:
    shoulder = [(0.026 + 0.012 * math.cos(t), 0.17 + 0.06 * t / math.pi) for t in np.linspace(0, math.pi, 10)]
    outside = [(0.038, 0), (0.038, 0.16), *shoulder, (0.014, 0.24), (0.014, 0.3)]
    inside = [(r - 0.003, max(z, 0.01)) for r, z in outside[::-1]]
    turned([(0, 0), *outside, *inside, (0, 0.01)], place, material)


def brilliant(place: b.Point, radius: float, material: Material, turn: float = 0.0) -> Object:
    """A round brilliant cut, lying on its pavilion."""
    rings = (
        (0.55, 0.32, 8, 0),
        (0.8, 0.185, 8, 0.5),
        (1, 0.015, 16, 0),
        (1, -0.015, 16, 0),
        (0.3, -0.64, 8, 0.5),
    )
    shape = bmesh.new()
    shape.verts.new((0, 0, -0.87 * radius))
    for size, height, corners, shift in rings:
        for angle in (np.arange(corners) + shift) * math.tau / corners:
            shape.verts.new(np.array((size * math.cos(angle), size * math.sin(angle), height)) * radius)
    bmesh.ops.convex_hull(shape, input=list(shape.verts))
    mesh = bpy.data.meshes.new("Brilliant")
    shape.to_mesh(mesh)
    shape.free()
    stone = b.add(mesh, place, material)
    stone.rotation_euler = (0.72, 0, turn)
    stone.location.z -= min((stone.rotation_euler.to_matrix() @ vertex.co).z for vertex in mesh.vertices)
    return stone
