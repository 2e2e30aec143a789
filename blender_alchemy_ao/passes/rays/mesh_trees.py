"""The bottom level: a tree over each mesh's triangles, hair segments or spheres, in the mesh's own space."""

from collections.abc import Sequence

import numpy as np

from ...data.constants import RIBBON_ITEM, SPHERE_ITEM, TRIANGLE_ITEM, VERTEX_NORMAL_BITS
from ...data.scene import Mesh
from . import bvh

_ITEM_KINDS = {"TRIANGLES": TRIANGLE_ITEM, "RIBBONS": RIBBON_ITEM, "SPHERES": SPHERE_ITEM}
# Builds larger than this outgrow the processor's cache, and gain nothing from being joined.
_MOST_JOINED_PRIMITIVES = 100_000


def primitive_vertices(mesh: Mesh, slot: int) -> np.ndarray:
    """Three for each primitive. A hair segment has its two ends first, and a sphere its centre."""
    triangles = mesh.triangles[slot]
    # The others are drawn as quads of two triangles.
    return triangles if mesh.shape == "TRIANGLES" else triangles[::2, [0, 2, 2]]


def primitive_count(mesh: Mesh, slot: int | None = None) -> int:
    triangles = sum(map(len, mesh.triangles.values())) if slot is None else len(mesh.triangles[slot])
    return triangles // (1 if mesh.shape == "TRIANGLES" else 2)


def build_trees(meshes: Sequence[Mesh]) -> list[bvh.Tree]:
    """Each tree's leaves are in the order of the mesh's slots."""
    trees: list[bvh.Tree] = []
    batches = np.cumsum([primitive_count(mesh) for mesh in meshes]) // _MOST_JOINED_PRIMITIVES
    for batch in np.unique(batches):
        leaves = [_leaf_items(meshes[index]) for index in np.flatnonzero(batches == batch).tolist()]
        boxes = np.concatenate([_boxes(items) for items in leaves], axis=1)
        for tree, items in zip(bvh.build(boxes, np.array(list(map(len, leaves)))), leaves, strict=True):
            tree.items[tree.leaves] = items
            trees.append(tree)
    return trees


def _leaf_items(mesh: Mesh) -> np.ndarray:
    """``shaders/rays/primitives.glsl`` has the layout."""
    slots = [primitive_vertices(mesh, slot) for slot in mesh.triangles]
    vertices, counts = np.concatenate(slots), list(map(len, slots))
    items = np.zeros((len(vertices), 4, 4), np.float32)
    items[:, :3, :3] = mesh.positions.take(vertices, axis=0)
    items[:, 0, 3] = _ITEM_KINDS[mesh.shape]
    items[:, 1, 3] = np.concatenate([np.arange(count) for count in counts])
    items[:, 2, 3] = np.repeat(np.arange(len(counts)), counts)
    if mesh.shape == "TRIANGLES":
        items[:, 3, :3] = _packed_normals(mesh.normals).take(vertices)
    else:
        items[:, 2, :3] = np.abs(mesh.normals[:, 3]).take(vertices)
    return items


def _boxes(items: np.ndarray) -> np.ndarray:
    a, b, c = np.ascontiguousarray(items[:, :3, :3].transpose(1, 2, 0))
    if items[0, 0, 3] == TRIANGLE_ITEM:
        return np.concatenate([np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)])
    return np.concatenate([np.minimum(a - c[0], b - c[1]), np.maximum(a + c[0], b + c[1])])


def _packed_normals(normals: np.ndarray) -> np.ndarray:
    """On the octahedron, as ordinary floats. Zero stays zero: flat shading."""
    x, y, z = np.ascontiguousarray(normals.T)
    size = np.abs(x) + np.abs(y) + np.abs(z)
    x, y = x / np.maximum(size, 1e-20), y / np.maximum(size, 1e-20)
    folded = np.copysign(1 - np.abs(y), x), np.copysign(1 - np.abs(x), y)
    middle = (1 << VERTEX_NORMAL_BITS - 1) - 1
    u, v = (
        np.rint(np.where(z < 0, *pair) * middle + middle).astype(np.int32)
        for pair in zip(folded, (x, y), strict=True)
    )
    return np.where(
        size > 0, (u | v << VERTEX_NORMAL_BITS | bvh.ORDINARY_FLOAT).view(np.float32), np.float32(0)
    )
