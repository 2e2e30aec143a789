"""Finds out whether objects' UV maps can hold a bake, and makes ones that can."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Sequence
from enum import Enum, auto

import bpy
import numpy as np
from bpy.types import Context, Mesh, Object

from ..scene import arrays
from ..scene.topology import topology_of
from ..studio.handles import mesh_of
from . import uv_layout

# Of the unit square. Below this the map is as good as empty, or only picks colours from a palette.
_LEAST_AREA = 0.01
_GAP = 3  # texels around each island


class Fitness(Enum):
    USABLE = auto()
    OVERLAPPING = auto()  # or repeating, past the unit square
    MISSING = auto()


def fitness_of(meshes: Sequence[Mesh], names: Sequence[str]) -> Fitness:
    """Of these UV maps, in one image."""
    if not all(names):
        return Fitness.MISSING
    parts = [
        arrays.attribute_values(mesh.attributes[name])[topology_of(mesh).triangles]
        for mesh, name in zip(meshes, names, strict=True)
    ]
    uvs = np.concatenate(parts)
    if (
        not (np.isfinite(uvs).all() and all(map(uv_layout.area_of, parts)))
        or uv_layout.area_of(uvs) < _LEAST_AREA
    ):
        return Fitness.MISSING
    return (
        Fitness.OVERLAPPING if np.abs(uvs - 0.5).max() > 0.501 or uv_layout.overlaps(uvs) else Fitness.USABLE
    )


def unwrapped(context: Context, objects: Sequence[Object], size: int) -> list[np.ndarray]:
    """UVs for each object's corners, packed by their size in the world. Bare copies are unwrapped."""
    layer = context.view_layer
    selected, active = list(context.selected_objects), layer.objects.active
    copies = [bpy.data.objects.new("Unwrapping", _bare_copy(obj)) for obj in objects]
    try:
        for obj in selected:
            obj.select_set(False)
        for copy in copies:
            context.scene.collection.objects.link(copy)
            copy.select_set(True)
        layer.objects.active = copies[0]
        bpy.ops.object.mode_set(mode="EDIT")
        try:
            bpy.ops.mesh.select_all(action="SELECT")
            bpy.ops.uv.smart_project(
                margin_method="FRACTION", island_margin=_GAP / size, correct_aspect=False
            )
        finally:
            bpy.ops.object.mode_set(mode="OBJECT")
        return [
            arrays.attribute_values(mesh_of(copy).attributes[mesh_of(copy).uv_layers[0].name])
            for copy in copies
        ]
    finally:
        bpy.data.batch_remove([mesh_of(copy) for copy in copies])
        for obj in selected:
            obj.select_set(True)
        layer.objects.active = active


def _bare_copy(obj: Object) -> Mesh:
    source, mesh = mesh_of(obj), bpy.data.meshes.new("Unwrapping")
    points = arrays.gather(source.vertices, "co", 3) * obj.matrix_world.to_scale()[:]
    mesh.vertices.add(len(points))
    mesh.loops.add(len(source.loops))
    mesh.polygons.add(len(source.polygons))
    mesh.vertices.foreach_set("co", points.astype(np.float32).reshape(-1))
    mesh.loops.foreach_set("vertex_index", arrays.gather(source.loops, "vertex_index", dtype=np.int32))
    mesh.polygons.foreach_set("loop_start", arrays.gather(source.polygons, "loop_start", dtype=np.int32))
    mesh.update(calc_edges=True)
    return mesh
