"""A scene that renders AO for another engine's scene, and follows it.

The other scene is its background set, so it shows the same objects, new ones too, without copying any.
It renders with that scene's Alchemy AO settings.
"""

from typing import Any

import bpy

from .. import ENGINE_ID
from .render_passes import BY_KEY

_SCENE_FIELDS = ("camera", "frame_start", "frame_end", "frame_step", "frame_current")
_RENDER_FIELDS = (
    "resolution_x",
    "resolution_y",
    "resolution_percentage",
    "pixel_aspect_x",
    "pixel_aspect_y",
    "fps",
    "fps_base",
    "frame_map_old",
    "frame_map_new",
    "filter_size",
    "use_border",
    "use_crop_to_border",
    "border_min_x",
    "border_min_y",
    "border_max_x",
    "border_max_y",
    "use_simplify",
    "simplify_subdivision_render",
)
_HANDLERS = ("depsgraph_update_post", "frame_change_post", "render_pre")


def source_of(scene: Any) -> Any:
    """The scene that this one helps, or None."""
    return scene.background_set if scene.alchemy_ao.is_helper else None


def of(scene: Any) -> Any:
    return next((other for other in bpy.data.scenes if source_of(other) == scene), None)


def create(scene: Any) -> Any:
    helper: Any = bpy.data.scenes.new(f"{scene.name} AO")
    helper.render.engine = ENGINE_ID
    helper.render.use_compositing = helper.render.use_sequencer = False
    helper.background_set = scene
    helper.alchemy_ao.is_helper = True
    BY_KEY["ao"].enable(helper.view_layers[0])
    _follow(helper, scene)
    return helper


def _follow(helper: Any, scene: Any) -> None:
    # Writing an equal value would set off another update.
    for target, source, names in (
        (helper, scene, _SCENE_FIELDS),
        (helper.render, scene.render, _RENDER_FIELDS),
    ):
        for name in names:
            if getattr(target, name) != getattr(source, name):
                setattr(target, name, getattr(source, name))
    if _camera_cuts(helper) != _camera_cuts(scene):
        helper.timeline_markers.clear()
        for frame, camera in _camera_cuts(scene):
            helper.timeline_markers.new(camera.name, frame=frame).camera = camera


def _camera_cuts(scene: Any) -> list[tuple[int, Any]]:
    return [(marker.frame, marker.camera) for marker in scene.timeline_markers if marker.camera]


@bpy.app.handlers.persistent
def _follow_all(scene: Any, *_: Any) -> None:
    if helper := of(scene.original):
        _follow(helper, scene.original)


def register() -> None:
    for name in _HANDLERS:
        getattr(bpy.app.handlers, name).append(_follow_all)


def unregister() -> None:
    for name in _HANDLERS:
        getattr(bpy.app.handlers, name).remove(_follow_all)
