"""The per-vertex and per-corner data that materials read from a mesh."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import numpy as np
from bpy.types import Mesh

from ..data.scene import Attribute
from . import arrays, mesh_shape, tangents
from .topology import Topology

Layer = tuple[str, np.ndarray]  # POINT or CORNER, and one vec4 for each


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
    if attribute.kind == "UNDISPLACED":
        return "POINT", arrays.as_vec4(topology.positions)
    if attribute.kind == "ISLAND":
        return "POINT", arrays.as_vec4(mesh_shape.island_randoms(len(topology.positions), topology.edges))
    name = layer_name(mesh, attribute)
    layer = arrays.numeric_layer(mesh, name)
    if layer is None or (attribute.kind == "TANGENT" and name not in mesh.uv_layers):
        return "POINT", np.zeros((len(topology.positions), 4), np.float32)
    values = arrays.attribute_values(layer)
    if attribute.kind == "TANGENT":
        return "CORNER", tangents.of(topology, name, values)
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
