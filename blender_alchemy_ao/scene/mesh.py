"""Exports an evaluated mesh."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterable

import bpy
import numpy as np

from ..data.scene import Attribute, Mesh
from . import arrays, mesh_attributes
from .topology import Topology, is_triangulated, topology_of

# Above this, flat shading takes its normals from the screen-space slope of the surface. They are a
# little noisier, and spare splitting every vertex.
_MOST_EXACT_FLAT_TRIANGLES = 250_000
_POSITIONS, _NORMALS = Attribute("POSITION"), Attribute("NORMAL")
_CORNER_WEIGHTS = Attribute("CORNER_WEIGHTS")


def export(
    mesh: bpy.types.Mesh, wanted: Iterable[Attribute], slots: int, given: arrays.PerPoint
) -> Mesh | None:
    """None for a mesh without faces."""
    if not len(mesh.polygons):
        return None
    topology = topology_of(mesh)
    positions, corner_vertices = topology.positions, topology.corner_vertices

    layers = {_POSITIONS: ("POINT", positions), _NORMALS: _normals(topology)}
    layers |= {attribute: mesh_attributes.read(topology, attribute) for attribute in wanted}
    layers |= {attribute: ("POINT", values) for attribute, values in given.items()}
    per_corner = [values for domain, values in layers.values() if domain == "CORNER"]
    if per_corner:
        vertex_corners, corner_indices = weld(corner_vertices, len(positions), per_corner)
        sources = {"CORNER": vertex_corners, "POINT": corner_vertices[vertex_corners]}
        data = {name: values.take(sources[domain], axis=0) for name, (domain, values) in layers.items()}
    else:
        corner_indices = corner_vertices
        data = {name: values for name, (_, values) in layers.items()}

    triangles = corner_indices.take(topology.triangles)
    if _CORNER_WEIGHTS in data:
        # No two triangles can share a vertex.
        data = {name: values.take(triangles.reshape(-1), axis=0) for name, values in data.items()}
        data[_CORNER_WEIGHTS] = np.tile(np.eye(3, 4, dtype=np.float32), (len(triangles), 1))
        triangles = np.arange(triangles.size, dtype=np.int32).reshape(-1, 3)
    triangle_slots = _triangle_slots(mesh, slots)
    positions, normals = data.pop(_POSITIONS), data.pop(_NORMALS)
    if not arrays.in_range(positions).all():
        finite = arrays.rows_in_range(positions)
        keep = finite[triangles].all(axis=1)
        if not keep.any():
            return None
        triangles, triangle_slots = triangles[keep], None if triangle_slots is None else triangle_slots[keep]
        positions[~finite] = positions[triangles[0, 0]]
        normals = np.nan_to_num(normals, posinf=0, neginf=0)
    parts, is_flat = by_slot(triangles, triangle_slots), mesh.normals_domain == "FACE"
    return Mesh("TRIANGLES", positions, normals, parts, data, arrays.bounds(positions), is_flat)


def by_slot(triangles: np.ndarray, slots: np.ndarray | None) -> dict[int, np.ndarray]:
    if slots is None:
        return {0: triangles}
    return {int(slot): triangles[slots == slot] for slot in np.flatnonzero(np.bincount(slots))}


def material_slots(geometry: arrays.Geometry, slots: int) -> np.ndarray | None:
    """Each element's slot, or None if all use the first. An index past the last slot means the last."""
    indices = arrays.numeric_layer(geometry, "material_index")
    if slots < 2 or indices is None:
        return None
    return np.clip(arrays.attribute_values(indices).astype(np.int32), 0, slots - 1)


def _triangle_slots(mesh: bpy.types.Mesh, slots: int) -> np.ndarray | None:
    face_slots = material_slots(mesh, slots)
    if face_slots is None or is_triangulated(mesh):
        return face_slots
    return face_slots[arrays.gather(mesh.loop_triangle_polygons, "value", dtype=np.int32)]


def _normals(topology: Topology) -> tuple[str, np.ndarray]:
    mesh = topology.mesh
    if mesh.normals_domain == "POINT":
        return "POINT", arrays.gather(mesh.vertex_normals, "vector", 3)
    flat = mesh.normals_domain == "FACE" and not mesh.has_custom_normals
    if flat and len(topology.triangles) > _MOST_EXACT_FLAT_TRIANGLES:
        return "POINT", np.zeros_like(topology.positions)
    return "CORNER", topology.corner_normals


def weld(
    corner_vertices: np.ndarray, vertices: int, layers: list[np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Let corners share a GPU vertex where they agree with one corner chosen per mesh vertex.

    Returns the corner behind each GPU vertex, and each corner's GPU vertex. No sort is needed.
    """
    every = np.arange(len(corner_vertices), dtype=np.int32)
    chosen = np.empty(vertices, np.int32)
    chosen[corner_vertices] = every
    leader = chosen[corner_vertices]
    differs = np.zeros(len(every), bool)
    for values in layers:
        for column in (values != values.take(leader, axis=0)).T:
            differs |= column
    leader = np.where(differs, every, leader)
    is_leader = leader == every
    return np.flatnonzero(is_leader), (np.cumsum(is_leader, dtype=np.int32) - 1)[leader]
