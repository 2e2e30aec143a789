"""The Split view's divider and labels, drawn over the viewport."""

import blf
import bpy
import gpu
from gpu_extras.batch import batch_for_shader

from .. import ENGINE_ID
from ..studio.handles import scene_of, settings_of

_FONT, _LETTERS, _PAD, _ABOVE_EDGE = 0, 13, 6, 24
_LIGHT, _DARK = (1.0, 1.0, 1.0, 1.0), (0.0, 0.0, 0.0, 0.6)
_handles: list[object] = []


def _draw() -> None:
    context = bpy.context
    scene, space, region = scene_of(context), context.space_data, context.region
    assert isinstance(space, bpy.types.SpaceView3D)
    assert region is not None
    assert context.preferences is not None
    if (scene.render.engine, space.shading.type, settings_of(scene).debug_view) != (
        ENGINE_ID,
        "RENDERED",
        "SPLIT",
    ):
        return
    scale, middle = context.preferences.system.ui_scale, region.width // 2
    pad, bottom, letters = _PAD * scale, _ABOVE_EDGE * scale, _LETTERS * scale
    _box(middle - 2 * scale, 0, 4 * scale, region.height, _DARK)
    _box(middle - scale, 0, 2 * scale, region.height, _LIGHT)
    blf.size(_FONT, letters)
    blf.color(_FONT, *_LIGHT)
    for text, is_left in (("Without AO", True), ("With AO", False)):
        width = blf.dimensions(_FONT, text)[0] + 2 * pad
        left = middle - 2 * pad - width if is_left else middle + 2 * pad
        _box(left, bottom, width, letters + 1.5 * pad, _DARK)
        blf.position(_FONT, left + pad, bottom + pad, 0)
        blf.draw(_FONT, text)


def _box(x: float, y: float, width: float, height: float, color: tuple[float, ...]) -> None:
    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    corners = [(x, y), (x + width, y), (x, y + height), (x + width, y + height)]
    shader.uniform_float("color", color)
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, "TRI_STRIP", {"pos": corners}).draw(shader)
    gpu.state.blend_set("NONE")


def register() -> None:
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
