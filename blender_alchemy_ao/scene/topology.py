"""A mesh's corners, edges and triangles as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from bpy.types import Mesh

from . import arrays


@dataclass
class Topology:
    mesh: Mesh
    positions: np.ndarray
    corner_vertices: np.ndarray
    triangles: np.ndarray  # of corners

    @cached_property
    def corner_normals(self) -> np.ndarray:
        return arrays.gather(self.mesh.corner_normals, "vector", 3)

    @cached_property
    def edges(self) -> np.ndarray:
        return arrays.gather(self.mesh.edges, "vertices", 2, np.int32)

    @cached_property
    def face_sizes(self) -> np.ndarray:
        starts = arrays.gather(self.mesh.polygons, "loop_start", dtype=np.int32)
        return np.diff(starts, append=len(self.corner_vertices))


def topology_of(mesh: Mesh) -> Topology:
    positions = arrays.attribute_values(mesh.attributes["position"])
    corner_vertices = arrays.attribute_values(mesh.attributes[".corner_vert"])
    if is_triangulated(mesh):
        triangles = np.arange(len(corner_vertices), dtype=np.int32).reshape(-1, 3)
    else:
        triangles = arrays.gather(mesh.loop_triangles, "loops", 3, np.int32)
    return Topology(mesh, positions, corner_vertices, triangles)


def is_triangulated(mesh: Mesh) -> bool:
    """Then its faces are its triangles, which Blender is slow to list."""
    return len(mesh.loops) == 3 * len(mesh.polygons)
