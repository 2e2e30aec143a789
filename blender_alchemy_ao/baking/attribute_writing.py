"""Puts baked colours into a mesh's colour attribute."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from typing import Any

import numpy as np
from bpy.types import Mesh
from mathutils.kdtree import KDTree

from ..data.bake import BakeMesh
from ..scene import arrays


def write(mesh: Mesh, name: str, baked: BakeMesh, colors: np.ndarray, *, clears: bool) -> None:
    """`colors` has one for each corner of the evaluated mesh, with an alpha of 0 where there is none."""
    attribute: Any = mesh.color_attributes[name]
    corner_vertices = arrays.corner_vertices(mesh)
    is_alike = len(mesh.vertices) == len(baked.positions) and np.array_equal(
        corner_vertices, baked.corner_vertices
    )
    if attribute.domain == "POINT" or not is_alike:
        sums = arrays.sum_by(baked.corner_vertices, colors * colors[:, 3:], len(baked.positions))
        colors = sums / np.maximum(sums[:, 3:], 1e-9)
        if not is_alike:
            colors = colors[_nearest(baked.positions, arrays.gather(mesh.vertices, "co", 3))]
        if attribute.domain != "POINT":
            colors = colors[corner_vertices]
    old = np.array([0, 0, 0, 1]) if clears else arrays.gather(attribute.data, "color", 4)
    attribute.data.foreach_set(
        "color", np.where(colors[:, 3:] > 0, colors, old).astype(np.float32).reshape(-1)
    )
    mesh.update()


def _nearest(points: np.ndarray, places: np.ndarray) -> list[int]:
    """Modifiers have made other vertices, and Python cannot see which came from which."""
    tree = KDTree(len(points))
    for index, point in enumerate(points.tolist()):
        tree.insert(point, index)
    tree.balance()
    return [tree.find(place)[1] for place in places.tolist()]
