"""The half of `responsiveness` that runs inside Blender."""

import json
import threading
import time
from itertools import pairwise
from statistics import median

import bpy

from harness import building as b
from harness.window import Steps, Window

ESCAPE_SHARES = (0.1, 0.3, 0.5, 0.7)  # of a frame's time


def _is_rendering() -> bool:
    return bool(bpy.app.is_job_running("RENDER"))


def _move_camera() -> None:
    b.scene().camera.location.x += 1e-3


def _f12(w: Window) -> Steps:
    """The longest time between two ticks, and the whole time."""
    _move_camera()
    ended: list[float] = []
    bpy.app.handlers.render_complete.append(note := lambda *_: ended.append(time.perf_counter()))
    w.call(bpy.ops.render.render, "INVOKE_DEFAULT")
    ticks = [time.perf_counter()]
    while _is_rendering():
        yield
        ticks.append(time.perf_counter())
    bpy.app.handlers.render_complete.remove(note)
    return max(later - earlier for earlier, later in pairwise(ticks)), ended[0] - ticks[0]


def _blocking() -> float:
    _move_camera()
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def _escape(w: Window, delay: float) -> Steps:
    """The key comes from another thread, so that it does not wait for the window to be free."""
    _move_camera()
    w.call(bpy.ops.render.render, "INVOKE_DEFAULT")
    pressed_at = time.perf_counter() + delay
    threading.Timer(delay, w.send, [w.keys_for("Escape", w.render_window)]).start()
    yield from w.until(lambda: not _is_rendering() and time.perf_counter() > pressed_at)
    return time.perf_counter() - pressed_at


def _longest_escape(w: Window, frame_seconds: float) -> Steps:
    waits = []
    for share in ESCAPE_SHARES:
        waits.append((yield from _escape(w, share * frame_seconds)))
    return max(waits)


def measure(w: Window) -> Steps:
    bpy.ops.wm.open_mainfile(filepath=str(w.folder / "scene.blend"), load_ui=False)
    w.window.scene = next(scene for scene in bpy.data.scenes if scene.camera)
    yield from w.settle()
    compiling, _ = yield from _f12(w)
    # A driver may compile again for each context.
    yield from _f12(w)
    _blocking()
    rounds = []
    for _ in range(3):
        rounds.append((*(yield from _f12(w)), _blocking()))
    standstills, seconds, blocking = zip(*rounds, strict=True)
    escape = yield from _longest_escape(w, median(seconds))
    yield from w.close_render_window()
    yield from w.show_rendered()
    b.scene().alchemy_ao.viewport_samples = 4096
    beside = yield from _longest_escape(w, median(seconds))
    figures = compiling, max(standstills), escape, beside, median(seconds) / median(blocking)
    (w.folder / "result.json").write_text(json.dumps(figures))
