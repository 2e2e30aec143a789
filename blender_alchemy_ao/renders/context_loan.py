"""Decides whether Blender lends a final render a GPU context.

With the loan it holds a lock that most editors need to redraw, so F12 would freeze the window. A render on a
job's thread therefore declines it, and draws through `device/handover.py`. The switch is the engine type's,
not one render's, but a render is right with either value.
"""

import threading
from typing import Any

import bpy
from bpy.types import RenderEngine


def decline_in_a_job(engine: RenderEngine) -> None:
    """Call before Blender reads the switch, which it does for each view layer's `update` and `render`."""
    if bpy.app.background or threading.current_thread() is threading.main_thread():
        return
    is_job = bpy.app.is_job_running("RENDER") or bpy.app.is_job_running("RENDER_PREVIEW")
    if is_job and not _is_main_thread_held():
        engine.bl_use_gpu_context = False


def accept(engine: RenderEngine) -> None:
    """Only while the switch is on does Blender keep the depsgraph for an animation's next frame."""
    engine.bl_use_gpu_context = True


def _is_main_thread_held() -> bool:
    """By the job that renders the sequencer's preview as an animation. It could take no step."""
    manager: Any = bpy.data.window_managers[0]
    operators = (operator for window in manager.windows for operator in window.modal_operators)
    return any(operator and operator.bl_idname == "RENDER_OT_opengl" for operator in operators)
