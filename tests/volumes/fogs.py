"""Fog that fills little of its bounds."""

import bmesh
import bpy
import numpy as np
from mathutils import Matrix

from blender_alchemy_ao.scene import grids
from harness import building as b

NEAR, FAR = (-1, 0, 1.3), (25, 90, 12)  # two puffs, both in view


def filled(owner, kind, inputs):
    """`inputs` may be a function of the tree."""
    tree = b.nodes_of(owner)
    node = b.node(tree, kind, inputs(tree) if callable(inputs) else inputs)
    b.feed(tree, tree.get_output_node("ALL").inputs["Volume"], node.outputs[0])
    return owner


def volume(kind, inputs):
    material = b.matte()
    material.node_tree.nodes.remove(material.node_tree.nodes["Shader"])
    return filled(material, kind, inputs)


def smoke(density):
    """`density` may be a function of the tree."""
    return volume(
        "VolumePrincipled",
        lambda tree: {"Color": (0.9, 0.5, 0.2), "Density": density(tree) if callable(density) else density},
    )


def _falling(tree, value, top, reach):
    return b.node(tree, "MapRange", {0: value, 2: reach, 3: top, 4: 0}).outputs[0]


def _position(tree):
    return b.node(tree, "NewGeometry").outputs["Position"]


def even_layer(_):
    b.cube(1, (0, 0, 0.2), scale=(1000, 1000, 0.3), material=smoke(1))


def fading_layer(_):
    def density(tree):
        return _falling(tree, b.node(tree, "SeparateXYZ", {0: _position(tree)}).outputs[2], 2, 0.4)

    b.assign(b.scene().cycles, volume_step_rate=0.02, volume_max_steps=4096)
    b.cube(1, (0, 0, 9.9), scale=(400, 400, 20), material=smoke(density))


def puff_in_a_large_box(_):
    def density(tree):
        return _falling(
            tree,
            b.node(tree, "VectorMath", {0: _position(tree), 1: NEAR}, operation="DISTANCE").outputs[1],
            5,
            1.2,
        )

    b.assign(b.scene().cycles, volume_step_rate=0.05)
    b.cube(80, material=smoke(density))


def puffs_of_one_mesh(_):
    shape, mesh = bmesh.new(), bpy.data.meshes.new("Puffs")
    for place in (NEAR, FAR, (-300, 500, 200)):
        bmesh.ops.create_icosphere(shape, subdivisions=2, radius=1, matrix=Matrix.Translation(place))
    shape.to_mesh(mesh)
    mesh.materials.append(smoke(2))
    b.add(mesh)


def distant_objects(_):
    for place in (NEAR, (0.5, 0.3, 0.2), FAR, (-300, 2000, 200)):
        b.ball(0.7, place, material=smoke(3))


def puffs_of_a_vdb(folder, places=(NEAR, FAR)):
    openvdb, voxel = grids._openvdb(), 0.06
    grid = openvdb.FloatGrid()
    grid.name, grid.transform = "density", openvdb.createLinearTransform(voxel)
    puff = (1 - np.linalg.norm(np.indices((40, 40, 40)) - 19.5, axis=0) / 19).clip(0).astype(np.float32)
    for place in places:
        grid.copyFromArray(puff, ijk=[round(value / voxel) - 20 for value in place])
    openvdb.write(str(folder / "puffs.vdb"), grids=[grid])
    b.add(b.assign(bpy.data.volumes.new("Puffs"), filepath=str(folder / "puffs.vdb"))).data.materials.append(
        smoke(5)
    )


def many_boxes(_, count=300):
    material, side = smoke(3), round(count ** (1 / 3))
    for number in range(count):
        x, y, z = np.array((number % side, number // side % side, number // side**2)) * 3 / side
        b.cube(1.2 / side, (x - 1.5, y - 1.5, z + 0.2), material=material)


SPARSE = [
    even_layer,
    fading_layer,
    puff_in_a_large_box,
    puffs_of_one_mesh,
    distant_objects,
    puffs_of_a_vdb,
    many_boxes,
]


def stage(size=(128, 96)):
    b.resize(size)
    b.plane(60, material=b.matte((0.1, 0.2, 0.4)))
    b.cube(1, (1.2, 1, 0.5), material=b.matte())
    b.camera((0.5, -7, 2), (0, 0, 1), lens=40, clip_end=1e4)
    b.world((0.1, 0.15, 0.2))
    b.lamp("SUN", (-2, -1, 3), energy=4)
    b.scene().cycles.volume_bounces = 0
