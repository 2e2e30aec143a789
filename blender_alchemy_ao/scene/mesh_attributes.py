"""The per-vertex and per-corner data that materials read from a mesh."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from bpy.types import Mesh

from ..data.scene import Attribute
from . import arrays, mesh_shape

Layer = tuple[str, np.ndarray]  # POINT or CORNER, and one vec4 for each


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
    return Topology(
        mesh, positions, corner_vertices, arrays.gather(mesh.loop_triangles, "loops", 3, np.int32)
    )


def in_texture_space(mesh: Mesh, points: np.ndarray) -> np.ndarray:
    space = mesh.texture_mesh or mesh
    size = np.array(space.texspace_size)
    return (points - np.array(space.texspace_location)) / np.where(size == 0, 1, 2 * size) + 0.5


def layer_name(mesh: Mesh, attribute: Attribute) -> str:
    if attribute.name:
        return attribute.name
    if attribute.kind in ("UV", "TANGENT"):
        return next((layer.name for layer in mesh.uv_layers if layer.active_render), "")
    return mesh.attributes.default_color_name if attribute.kind == "COLOR" else ""


def read(topology: Topology, attribute: Attribute) -> Layer:
    mesh = topology.mesh
    if attribute.kind == "GENERATED":
        return "POINT", arrays.as_vec4(
            in_texture_space(mesh, arrays.gather(mesh.vertices, "undeformed_co", 3))
        )
    if attribute.kind == "POINTINESS":
        normals = arrays.gather(mesh.vertex_normals, "vector", 3)
        return "POINT", arrays.as_vec4(mesh_shape.pointiness(topology.positions, normals, topology.edges))
    if attribute.kind == "ISLAND":
        return "POINT", arrays.as_vec4(mesh_shape.island_randoms(len(topology.positions), topology.edges))
    name = layer_name(mesh, attribute)
    layer = arrays.numeric_layer(mesh, name)
    if layer is None or (attribute.kind == "TANGENT" and name not in mesh.uv_layers):
        return "POINT", np.zeros((len(topology.positions), 4), np.float32)
    values = arrays.attribute_values(layer)
    if attribute.kind == "TANGENT":
        return "CORNER", _tangents(topology, name, values)
    return _interpolable(topology, layer.domain, arrays.as_vec4(values))


def _interpolable(topology: Topology, domain: str, values: np.ndarray) -> Layer:
    if domain == "FACE":
        return "CORNER", np.repeat(values, topology.face_sizes, axis=0)
    if domain == "EDGE":
        ends = topology.edges.reshape(-1)
        count = len(topology.positions)
        sums = arrays.sum_by(ends, np.repeat(values, 2, axis=0), count)
        return "POINT", (sums / np.maximum(np.bincount(ends, minlength=count), 1)[:, None]).astype(np.float32)
    return domain, values


def _tangents(topology: Topology, uv_name: str, uvs: np.ndarray) -> np.ndarray:
    """Tangents with the bitangent's sign in w."""
    mesh = topology.mesh
    if topology.face_sizes.max() > 4:
        return _averaged_tangents(topology, uvs)
    mesh.calc_tangents(uvmap=uv_name)
    tangents = np.column_stack(
        [arrays.gather(mesh.loops, "tangent", 3), arrays.gather(mesh.loops, "bitangent_sign")]
    )
    mesh.free_tangents()
    return tangents


def _averaged_tangents(topology: Topology, uvs: np.ndarray) -> np.ndarray:
    """For meshes with n-gons, which Blender's own tangents refuse: the mean over corners that match."""
    corners = topology.triangles
    points = topology.positions[topology.corner_vertices[corners]]
    edges, spans = points[:, 1:] - points[:, :1], uvs[corners[:, 1:]] - uvs[corners[:, :1]]
    signs = np.where(spans[:, 0, 0] * spans[:, 1, 1] < spans[:, 0, 1] * spans[:, 1, 0], -1.0, 1.0)[:, None]
    along_u = arrays.normalized(edges[:, 0] * spans[:, 1, 1:] - edges[:, 1] * spans[:, 0, 1:]) * signs
    sums = arrays.sum_by(corners.reshape(-1), np.repeat(np.hstack([along_u, signs]), 3, axis=0), len(uvs))
    corner_signs = np.where(sums[:, 3] < 0, -1.0, 1.0)
    normals = topology.corner_normals
    keys = np.column_stack([topology.corner_vertices, uvs, normals, corner_signs])
    shared = np.unique(keys, axis=0, return_inverse=True)[1].reshape(-1)
    tangents = arrays.sum_by(shared, arrays.normalized(sums[:, :3]), len(uvs))[shared]
    tangents -= normals * np.sum(tangents * normals, axis=1, keepdims=True)
    return np.column_stack([arrays.normalized(tangents), corner_signs]).astype(np.float32)
