"""The bottom level: a tree over each mesh's triangles, hair segments or spheres, in the mesh's own space."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...data.constants import RIBBON_ITEM, SPHERE_ITEM, TRIANGLE_ITEM, VERTEX_NORMAL_BITS
from ...data.scene import Mesh
from . import bvh
from .clustering import blocks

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
        joined = [meshes[index] for index in np.flatnonzero(batches == batch).tolist()]
        boxes = np.concatenate([part for mesh in joined for part in _boxes(mesh)], axis=1)
        counts = np.array(list(map(primitive_count, joined)))
        for tree, mesh in zip(bvh.build(boxes, counts), joined, strict=True):
            done = 0
            for items in _leaf_items(mesh):
                tree.items[tree.leaves[done : (done := done + len(items))]] = items
            trees.append(tree)
    return trees


def _vertex_blocks(mesh: Mesh) -> Iterator[tuple[int, int, np.ndarray]]:
    """Each with its slot's place among the mesh's, and its first primitive in that slot."""
    for place, slot in enumerate(mesh.triangles):
        vertices = primitive_vertices(mesh, slot)
        for block in blocks(len(vertices)):
            yield place, block.start, vertices[block]


def _leaf_items(mesh: Mesh) -> Iterator[np.ndarray]:
    """``shaders/rays/primitives.glsl`` has the layout."""
    has_faces = mesh.shape == "TRIANGLES"
    per_vertex = _packed_normals(mesh.normals) if has_faces else np.abs(mesh.normals[:, 3])
    for place, first, vertices in _vertex_blocks(mesh):
        items = np.zeros((len(vertices), 4, 4), np.float32)
        items[:, :3, :3] = mesh.positions.take(vertices, axis=0)
        items[:, 0, 3], items[:, 2, 3] = _ITEM_KINDS[mesh.shape], place
        items[:, 1, 3] = np.arange(first, first + len(vertices))
        items[:, 3 if has_faces else 2, :3] = per_vertex.take(vertices)
        yield items


def _boxes(mesh: Mesh) -> Iterator[np.ndarray]:
    for _, _, vertices in _vertex_blocks(mesh):
        a, b, c = np.ascontiguousarray(mesh.positions.take(vertices, axis=0).transpose(1, 2, 0))
        if mesh.shape == "TRIANGLES":
            yield np.concatenate([np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)])
        else:
            at_a, at_b = np.abs(mesh.normals[vertices[:, :2].T, 3])
            yield np.concatenate([np.minimum(a - at_a, b - at_b), np.maximum(a + at_a, b + at_b)])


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
