"""Applies a mesh's modifiers, and keeps the armature and shape keys that glTF can play."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Sequence
from typing import Any

import bmesh
import bpy
from bpy.types import Depsgraph, Mesh, Object, RenderEngine

from ....scene import arrays
from ....studio.handles import assign, mesh_of

CURVE_TYPES = ("CURVE", "FONT", "SURFACE", "META")
NOT_IN_GLTF = {"CURVES": "hair", "POINTCLOUD": "point clouds", "VOLUME": "volumes"}
NOT_IN_GLTF |= dict.fromkeys(("GPENCIL", "GREASEPENCIL"), "Grease Pencil")


def armatures_of(obj: Object) -> list[Any]:
    return [item for item in obj.modifiers if item.type == "ARMATURE" and item.show_render]


def is_modified(obj: Object) -> bool:
    return obj.type == "MESH" and len(obj.modifiers) > len(armatures_of(obj))


def deforms(obj: Object) -> bool:
    return obj.type == "MESH" and bool(mesh_of(obj).shape_keys or armatures_of(obj))


def copy_of(evaluated: Object) -> Mesh:
    mesh = bpy.data.meshes.new_from_object(evaluated)
    for index, slot in enumerate(evaluated.material_slots[: len(mesh.materials)]):
        mesh.materials[index] = slot.material and slot.material.original
    return mesh


def at_rest(
    engine: RenderEngine, depsgraph: Depsgraph, objects: Sequence[Object], warnings: dict[str, None]
) -> dict[Object, Mesh]:
    """The objects are evaluated without their armatures, once for each shape key."""
    armatures = [item for obj in objects for item in armatures_of(obj)]
    for item in armatures:
        item.show_render = False
    made: dict[Object, Mesh] = {}
    for index in range(max((len(_keys_of(mesh_of(obj))) or 1 for obj in objects), default=0)):
        keyed = [obj for obj in objects if index < (len(_keys_of(mesh_of(obj))) or 1)]
        for obj in keyed:
            assign(obj, active_shape_key_index=index, show_only_shape_key=True)
        # Blender 4 can crash in `update` of a render's depsgraph.
        engine.frame_set(depsgraph.scene.frame_current, depsgraph.scene.frame_subframe)
        for obj in keyed:
            evaluated = obj.evaluated_get(depsgraph)
            if not index:
                made[obj] = _with_the_keys_of(mesh_of(obj), copy_of(evaluated))
            for key in _keys_of(made[obj])[index : index + 1]:
                shape = mesh_of(evaluated)
                if len(shape.vertices) != len(key.data):
                    shape = made[obj]
                    warnings[
                        f'Shape key "{key.name}" of "{obj.name}" is lost: its modifiers make other vertices'
                    ] = None
                key.data.foreach_set("co", arrays.gather(shape.vertices, "co", 3).reshape(-1))
                key.vertex_group = ""
    for obj in objects:
        obj.show_only_shape_key = False
    for item in armatures:
        item.show_render = True
    return made


def _keys_of(mesh: Mesh) -> Sequence[Any]:
    return mesh.shape_keys.key_blocks[:] if mesh.shape_keys else []


def _with_the_keys_of(original: Mesh, modified: Mesh) -> Mesh:
    """A copy of the original has their names, animation and drivers, so the new faces are put into that."""
    if not original.shape_keys:
        return modified
    mesh, shape = original.copy(), bmesh.new()
    shape.from_mesh(modified)
    shape.to_mesh(mesh)
    shape.free()
    for material in modified.materials[len(mesh.materials) :]:
        mesh.materials.append(material)
    return mesh
