"""Finds out whether objects' UV maps can hold a bake, and makes ones that can."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from typing import NamedTuple, Self

import bpy
import numpy as np
from bpy.types import Context, Mesh, Object

from ..scene import arrays
from ..scene.topology import topology_of
from ..studio.handles import add_object, mesh_of
from . import uv_layout

# Of the unit square. Below this the map is as good as empty, or only picks colours from a palette.
_LEAST_AREA = 0.01
# Texels around each island. The first that leaves the faces this much of the image is taken, or else the
# last.
_GAPS = (2, 1, 0.5, 0.1)
_AREA_WORTH_A_GAP = 0.25
_FOLD_GRID = 1024
_MOST_FOLDS = 3


class Fitness(Enum):
    USABLE = auto()
    OVERLAPPING = auto()  # or repeating, past the unit square
    MISSING = auto()


class Polygons(NamedTuple):
    """A mesh with nothing but its faces."""

    points: np.ndarray
    corner_vertices: np.ndarray
    face_starts: np.ndarray

    @classmethod
    def of(cls, obj: Object) -> Self:
        mesh = mesh_of(obj)
        starts = arrays.gather(mesh.polygons, "loop_start", dtype=np.int32)
        return cls(arrays.gather(mesh.vertices, "co", 3), arrays.corner_vertices(mesh), starts).scaled_as(obj)

    def scaled_as(self, obj: Object) -> Self:
        return self._replace(points=self.points * obj.matrix_world.to_scale()[:])


def triangle_uvs(mesh: Mesh, name: str) -> np.ndarray:
    return np.asarray(arrays.attribute_values(mesh.attributes[name])[topology_of(mesh).triangles])


def fitness_of(parts: Sequence[np.ndarray]) -> Fitness:
    """Of some meshes' triangles in UV space, in one image."""
    uvs = np.concatenate(parts)
    if (
        not (np.isfinite(uvs).all() and all(map(uv_layout.area_of, parts)))
        or uv_layout.area_of(uvs) < _LEAST_AREA
    ):
        return Fitness.MISSING
    return (
        Fitness.OVERLAPPING if np.abs(uvs - 0.5).max() > 0.501 or uv_layout.overlaps(uvs) else Fitness.USABLE
    )


def unwrapped(context: Context, shapes: Sequence[Polygons], size: int) -> list[np.ndarray]:
    """UVs for each one's corners, packed by their size. They are joined, since each object costs much."""
    layer, mesh = context.view_layer, _joined(shapes)
    selected, active = list(context.selected_objects), layer.objects.active
    try:
        for obj in selected:
            obj.select_set(False)
        layer.objects.active = add_object(context.scene, "Unwrapping", mesh)
        layer.objects.active.select_set(True)
        with _editing():
            bpy.ops.uv.smart_project(margin_method="ADD", island_margin=1 / size, correct_aspect=False)
        _part_folds(mesh)
        for gap in _GAPS:
            with _editing():
                bpy.ops.uv.select_all(action="SELECT")
                bpy.ops.uv.pack_islands(
                    shape_method="AABB",
                    margin_method="FRACTION",
                    margin=gap / size,
                    udim_source="ACTIVE_UDIM",
                )
            if uv_layout.area_of(_uvs(mesh)[topology_of(mesh).triangles]) > _AREA_WORTH_A_GAP:
                break
        return np.split(_uvs(mesh), np.cumsum([len(shape.corner_vertices) for shape in shapes])[:-1])
    finally:
        bpy.data.batch_remove([mesh])
        for obj in selected:
            obj.select_set(True)
        layer.objects.active = active


@contextmanager
def _editing() -> Iterator[None]:
    bpy.ops.object.mode_set(mode="EDIT")
    try:
        bpy.ops.mesh.select_all(action="SELECT")
        yield
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")


def _uvs(mesh: Mesh) -> np.ndarray:
    return arrays.attribute_values(mesh.attributes[mesh.uv_layers[0].name])


def _part_folds(mesh: Mesh) -> None:
    """Smart UV Project can lay an island over itself. The faces underneath become islands of their own."""
    topology, uvs = topology_of(mesh), _uvs(mesh)
    corners = topology.positions[topology.corner_vertices[topology.triangles]]
    normals = arrays.normalized(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    corner_faces = np.repeat(np.arange(len(topology.face_sizes)), topology.face_sizes)
    faces, centres = corner_faces[topology.triangles[:, 0]], corners.mean(axis=1)
    points, triangles = map(
        np.concatenate, zip(*uv_layout.covered_points(uvs[topology.triangles], _FOLD_GRID), strict=True)
    )
    order = np.argsort(points, kind="stable")
    points, triangles, layers = points[order], triangles[order], np.zeros(len(topology.face_sizes), int)
    pairs = [
        np.flatnonzero(points[step:] == points[:-step]) + np.array([[0], [step]])
        for step in range(1, _MOST_FOLDS + 1)
    ]
    a, b = triangles[np.concatenate(pairs, axis=1)]
    is_under = np.sum((centres[a] - centres[b]) * (normals[a] + normals[b]), axis=1) < 0
    under, over = faces[np.where(is_under, a, b)], faces[np.where(is_under, b, a)]
    for _ in range(_MOST_FOLDS):
        np.maximum.at(layers, under, layers[over] + (under != over))
    mesh.uv_layers[0].uv.foreach_set(
        "vector", (uvs + 2 * layers[corner_faces, None]).astype(np.float32).reshape(-1)
    )


def _joined(shapes: Sequence[Polygons]) -> Mesh:
    firsts = np.cumsum(
        [(0, 0), *((len(shape.points), len(shape.corner_vertices)) for shape in shapes)], axis=0
    )
    moved = [
        Polygons(shape.points, shape.corner_vertices + vertex, shape.face_starts + corner)
        for shape, (vertex, corner) in zip(shapes, firsts, strict=False)
    ]
    points, corner_vertices, face_starts = map(np.concatenate, zip(*moved, strict=True))
    mesh = bpy.data.meshes.new("Unwrapping")
    mesh.vertices.add(len(points))
    mesh.loops.add(len(corner_vertices))
    mesh.polygons.add(len(face_starts))
    mesh.vertices.foreach_set("co", points.astype(np.float32).reshape(-1))
    mesh.loops.foreach_set("vertex_index", corner_vertices.astype(np.int32))
    mesh.polygons.foreach_set("loop_start", face_starts.astype(np.int32))
    mesh.update(calc_edges=True)
    return mesh
