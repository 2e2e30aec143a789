"""Turns all that a scene renders into plain meshes, which can be unwrapped and exported as they are."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import bpy
from bpy.types import Context, Mesh, Object

from ...studio.handles import add_object, assign, mesh_of
from ..errors import InputError
from . import staging

# The depsgraph lists the faces of these as an instance.
_DRAWN_AS_INSTANCES = ("CURVE", "FONT", "SURFACE", "META")


def prepare(context: Context) -> list[Object]:
    """The meshes. A rigged one keeps its armature and its shape keys."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    if bpy.data.libraries:
        bpy.ops.object.make_local(type="ALL")
    staging.show_what_renders(context.scene)
    for obj in context.view_layer.objects:
        obj.hide_set(False)
    depsgraph = context.evaluated_depsgraph_get()
    instances = [
        (item.parent.original, item.object.name, _mesh_from(item.object), item.matrix_world.copy())
        for item in depsgraph.object_instances
        if item.is_instance and item.object.type == "MESH"
    ]
    applied = {obj: _mesh_from(obj.evaluated_get(depsgraph)) for obj in _shown(context) if _is_modified(obj)}
    for obj, mesh in applied.items():
        obj.modifiers.clear()
        obj.data = mesh
    for holder, name, mesh, matrix in instances:
        inverse = holder.matrix_world.inverted_safe()
        assign(
            add_object(context.scene, name, mesh),
            parent=holder,
            matrix_parent_inverse=inverse,
            matrix_basis=matrix,
        )
        holder.instance_type = "NONE"
        holder.hide_render = holder.hide_viewport = holder.type in _DRAWN_AS_INSTANCES
    meshes = [obj for obj in _shown(context) if obj.type == "MESH" and mesh_of(obj).polygons]
    if not meshes:
        raise InputError("has no faces to bake to")
    return meshes


def _mesh_from(evaluated: Object) -> Mesh:
    mesh = mesh_of(evaluated).copy()
    for index, slot in enumerate(evaluated.material_slots[: len(mesh.materials)]):
        mesh.materials[index] = slot.material and slot.material.original
    return mesh


def _shown(context: Context) -> list[Object]:
    context.view_layer.update()
    return [obj for obj in context.view_layer.objects if obj.visible_get()]


def _is_modified(obj: Object) -> bool:
    if obj.type != "MESH" or not obj.modifiers:
        return False
    return not (mesh_of(obj).shape_keys or any(modifier.type == "ARMATURE" for modifier in obj.modifiers))
