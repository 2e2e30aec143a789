"""Turns the open scene into a glTF document, with Blender's exporter. It uses the scene up."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import secrets
import tempfile
from collections.abc import Iterator
from pathlib import Path

import bpy
from bpy.types import Context, Object, Scene

from ....studio.handles import add_object, assign, mesh_of, tree_of
from ...output import glb
from . import instances, losses, meshes
from .document import Document
from .occlusion import check_copies
from .rendered import Rendered


def to_document(context: Context) -> tuple[Document, list[str]]:
    """With a warning for each thing that it lacks."""
    rendered = Rendered(context, is_for_export=True)
    counts = [(len(item.matrices), len(item.mesh.loop_triangles)) for item in rendered.instanced]
    check_copies(sum(n for n, _ in counts), sum((n - 1) * triangles for n, triangles in counts))
    warnings = [
        *rendered.warnings,
        *losses.of_objects(obj for obj, shows in rendered.objects.items() if shows),
    ]
    for obj, mesh in rendered.meshes.items():
        for modifier in [item for item in obj.modifiers if item not in meshes.armatures_of(obj)]:
            obj.modifiers.remove(modifier)
        obj.data = mesh
    scene = _scene_of(rendered, context.scene)
    marked = {secrets.token_hex(16): item for item in rendered.instanced}
    for name, item in marked.items():
        add_object(scene, name, item.mesh).parent = item.holder
    drawn = {
        *scene.objects,
        *(obj for holder in rendered.kept_whole for obj in holder.instance_collection.all_objects),
    }
    warnings += losses.of_materials(_materials_of([obj for obj in drawn if obj.type == "MESH"]))
    document = _exported(context, scene)
    instances.add(document, marked, rendered.frames, scene.render.fps / scene.render.fps_base)
    return document, warnings


def _scene_of(rendered: Rendered, source: Scene) -> Scene:
    """It holds what is rendered, and unseen whatever moves that."""
    scene = bpy.data.scenes.new("Export")
    name, source.name = source.name, "Source"
    assign(
        scene,
        name=name,
        **{key: getattr(source, key) for key in ("frame_start", "frame_end", "frame_current")},
    )
    assign(scene.render, fps=source.render.fps, fps_base=source.render.fps_base)
    for obj in dict.fromkeys(mover for shown in rendered.objects for mover in _with_its_movers(shown)):
        scene.collection.objects.link(obj)
        assign(obj, hide_viewport=False, hide_render=False)
        if obj not in rendered.kept_whole:
            obj.instance_type = "NONE"
        if isinstance(obj.data, bpy.types.SpotLight):
            obj.data.spot_blend = max(obj.data.spot_blend, 1e-3)  # glTF's two cones may not be the same
        if obj.type != "MESH" or not rendered.objects.get(obj):
            _take_the_faces_from(obj, is_shown=obj in rendered.objects)
    return scene


def _with_its_movers(obj: Object) -> Iterator[Object]:
    yield obj
    for mover in filter(None, (obj.parent, *(item.object for item in meshes.armatures_of(obj)))):
        yield from _with_its_movers(mover)


def _take_the_faces_from(obj: Object, *, is_shown: bool) -> None:
    """It stays for its place and its animation, and a curve as a path."""
    if obj.type == "LIGHT" and not is_shown:
        obj.data = obj.data.copy()
        assign(obj.data, energy=0)
    if obj.type not in ("MESH", *meshes.CURVE_TYPES):
        return
    obj.modifiers.clear()
    obj.data = data = bpy.data.meshes.new("None") if obj.type == "MESH" else obj.data.copy()
    if obj.type == "CURVE":
        assign(data, dimensions="3D", bevel_mode="ROUND", bevel_depth=0, extrude=0)
    elif obj.type == "FONT":
        assign(data, body="")
    elif obj.type != "MESH":
        getattr(data, "elements" if obj.type == "META" else "splines").clear()


def _materials_of(objects: list[Object]) -> set[bpy.types.Material]:
    """Faces with none get Blender's usual one, since glTF's own is metal."""
    tree_of(plain := bpy.data.materials.new("Default"))
    for obj in objects:
        if not obj.material_slots:
            mesh_of(obj).materials.append(plain)
        for slot in obj.material_slots:
            slot.material = slot.material or plain
    return {slot.material for obj in objects for slot in obj.material_slots}


def _exported(context: Context, scene: Scene) -> Document:
    source, context.window.scene = context.window.scene, scene
    with tempfile.TemporaryDirectory() as folder:
        bpy.ops.export_scene.gltf(
            filepath=str(path := Path(folder, "converted.glb")), export_format="GLB", use_active_scene=True,
            use_renderable=True, export_cameras=True, export_lights=True, export_current_frame=True,
            export_all_vertex_colors=False,
        )  # fmt: skip
        context.window.scene = source
        return Document(*glb.read(path))
