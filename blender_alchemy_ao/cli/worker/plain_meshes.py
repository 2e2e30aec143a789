"""Turns all that a scene renders into meshes of its own, which can be unwrapped and exported as they are."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Sequence

import bpy
from bpy.types import Context, Object

from ...studio.handles import mesh_of
from ..errors import InputError
from . import staging

_CONVERTED = ("CURVE", "FONT", "SURFACE", "META")


def prepare(context: Context) -> list[Object]:
    """The meshes. A rigged one keeps its armature and its shape keys."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    if bpy.data.libraries:
        bpy.ops.object.make_local(type="ALL")
    staging.show_what_renders(context.scene)
    for obj in context.view_layer.objects:
        obj.hide_select = False
        obj.hide_set(False)
    instancers = {
        item.parent.original
        for item in context.evaluated_depsgraph_get().object_instances
        if item.is_instance
    }
    if _select(context, [obj for obj in _shown(context) if obj in instancers and obj.type not in _CONVERTED]):
        bpy.ops.object.duplicates_make_real()
    if _select(context, list(filter(_needs_converting, _shown(context)))):
        bpy.ops.object.make_single_user(obdata=True)
        bpy.ops.object.convert(target="MESH")
    meshes = [obj for obj in _shown(context) if obj.type == "MESH" and mesh_of(obj).polygons]
    if not meshes:
        raise InputError("has no faces to bake to")
    return meshes


def _shown(context: Context) -> list[Object]:
    context.view_layer.update()
    return [obj for obj in context.view_layer.objects if obj.visible_get()]


def _needs_converting(obj: Object) -> bool:
    if obj.type != "MESH":
        return obj.type in _CONVERTED
    is_rigged = mesh_of(obj).shape_keys or any(modifier.type == "ARMATURE" for modifier in obj.modifiers)
    return bool(obj.modifiers) and not is_rigged


def _select(context: Context, objects: Sequence[Object]) -> bool:
    for obj in context.selected_objects:
        obj.select_set(False)
    for obj in objects:
        obj.select_set(True)
        context.view_layer.objects.active = obj
    return bool(objects)
