"""Which objects are baked to, and from."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import bpy
import numpy as np
from bpy.types import Context, Object

from ..data.bake import Projection
from ..errors import BakeError
from ..scene import arrays
from .options import BakeOptions


def selected_meshes(context: Context) -> list[Object]:
    meshes = [obj for obj in context.selected_objects if obj.type == "MESH"]
    if not meshes:
        raise BakeError("Select a mesh to bake")
    return meshes


def targets_of(context: Context, options: BakeOptions) -> tuple[list[Object], Projection | None]:
    if not options.use_selected_to_active:
        return selected_meshes(context), None
    active = context.active_object
    if active is None or active.type != "MESH":
        raise BakeError("Selected to Active needs an active mesh to bake to")
    cage: Object | None = None
    if options.use_cage and options.cage_object:
        cage = bpy.data.objects.get(options.cage_object)
        if cage is None or cage.type != "MESH":
            raise BakeError(f'The cage "{options.cage_object}" is not a mesh of this file')
    sources = frozenset(obj.session_uid for obj in context.selected_objects if obj not in (active, cage))
    if not sources:
        raise BakeError("Selected to Active needs another selected object to bake from")
    return [active], Projection(
        sources, options.cage_extrusion, options.max_ray_distance,
        options.use_cage, cage.session_uid if cage else None, _corner_points(context, cage) if cage else None,
    )  # fmt: skip


def _corner_points(context: Context, cage: Object) -> np.ndarray:
    evaluated = cage.evaluated_get(context.evaluated_depsgraph_get())
    mesh, matrix = evaluated.to_mesh(), np.array(evaluated.matrix_world, float)
    try:
        points = arrays.gather(mesh.vertices, "co", 3)[arrays.corner_vertices(mesh)]
    finally:
        evaluated.to_mesh_clear()
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])
