"""Renders a copy of the scene, the one way to a render's depsgraph and, in the background, to the GPU.

What else a render does to the user's file is kept from happening.
"""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
from bpy.types import Context, Image, Object, Scene

from .. import ENGINE_ID
from ..errors import BakeError
from ..renders import errands
from ..studio.handles import add_object, assign

_NAME = "Alchemy AO Bake"
_SILENCED = ("render_", "frame_change_")


class _Slots:
    rendered_to: int | None = None  # the Render Result's slot, which Python cannot read


def render(context: Context, errand: errands.Errand, extra_objects: Sequence[Object] = ()) -> None:
    if bpy.app.is_job_running("RENDER"):
        raise BakeError("A render is running")
    with ExitStack() as made:
        made.enter_context(_with_only_our_handler())
        made.enter_context(_sparing_the_render_result())
        made.callback(bpy.data.cameras.remove, camera := bpy.data.cameras.new(_NAME))
        made.callback(bpy.data.scenes.remove, scene := context.scene.copy())
        made.callback(bpy.data.scenes.remove, blank := bpy.data.scenes.new(_NAME))
        made.enter_context(errands.assigned(scene, errand))
        scene.name, scene.camera = _NAME, add_object(scene, _NAME, camera)
        for obj in extra_objects:
            scene.collection.objects.link(obj)
        _set_up(scene, context.view_layer.name)
        # At its end a render puts all that is keyed in the context's scene back on its keys.
        with context.temp_override(scene=blank, view_layer=blank.view_layers[0]):
            bpy.ops.render.render(scene=scene.name)


def _set_up(scene: Scene, layer_name: str) -> None:
    scene.timeline_markers.clear()
    assign(
        scene.render, engine=ENGINE_ID, resolution_x=4, resolution_y=4, resolution_percentage=100,
        use_border=False, use_compositing=False, use_sequencer=False, use_freestyle=False,
        use_multiview=False, use_single_layer=False, use_persistent_data=False, use_stamp=False,
    )  # fmt: skip
    for layer in scene.view_layers:
        layer.use = layer.name == layer_name


@contextmanager
def _with_only_our_handler() -> Iterator[None]:
    lists = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers) if name.startswith(_SILENCED)]
    held = [list(handlers) for handlers in lists]
    for handlers in lists:
        handlers.clear()
    bpy.app.handlers.frame_change_post.append(_keep_unkeyed_changes)
    try:
        yield
    finally:
        for handlers, own in zip(lists, held, strict=True):
            handlers[:] = own


def _keep_unkeyed_changes(_: Scene, depsgraph: Any = None) -> None:
    """A render has put all that is animated on its keys. A bake sees things as they stand, as in Cycles."""
    bpy.app.handlers.frame_change_post.remove(_keep_unkeyed_changes)  # an errand may go on to other frames
    for data in depsgraph.ids:
        if getattr(data, "animation_data", None):
            data.original.update_tag()  # has it copied again, with no new evaluation of its keys


@contextmanager
def _sparing_the_render_result() -> Iterator[None]:
    """A render empties the slot that is shown, unless that is the one which was last rendered to."""
    result = _render_result()
    shown = result.render_slots.active_index if result else 0
    if result and _Slots.rendered_to is not None:
        result.render_slots.active_index = _Slots.rendered_to
    try:
        yield
    finally:
        if result:
            result.render_slots.active_index = shown
        elif made := _render_result():
            bpy.data.images.remove(made)


def _render_result() -> Image | None:
    return next((image for image in bpy.data.images if image.type == "RENDER_RESULT"), None)


@bpy.app.handlers.persistent
def _note_the_slot(*_: object) -> None:
    result = _render_result()
    _Slots.rendered_to = result.render_slots.active_index if result else None


def register() -> None:
    bpy.app.handlers.render_init.append(_note_the_slot)


def unregister() -> None:
    bpy.app.handlers.render_init.remove(_note_the_slot)
