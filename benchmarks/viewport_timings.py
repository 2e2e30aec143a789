"""The half of `scaling` that runs inside Blender."""

import json
import math
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from types import SimpleNamespace
from typing import Any

import bpy
from mathutils import Euler

from harness import building as b
from harness.window import Steps, Window

from . import memory

EDITS = 5


class _TimedBatch:
    """Counts the time inside draw calls, where a software rasteriser does a GPU's work.

    It is this thread's processor time, since the rasteriser's own threads take the cores from it.
    """

    seconds = 0.0
    calls = 0

    def __init__(self, batch: Any) -> None:
        self._batch = batch

    def draw(self, shader: Any) -> None:
        self.draw_instanced(shader, 1)

    def draw_instanced(self, shader: Any, instance_count: int) -> None:
        start = time.thread_time()
        self._batch.draw_instanced(shader, instance_count=instance_count)
        _TimedBatch.seconds += time.thread_time() - start
        _TimedBatch.calls += 1

    @classmethod
    def outside_draws(cls, function: Callable[[], Any]) -> tuple[float, int]:
        start, cls.seconds, cls.calls = time.thread_time(), 0.0, 0
        function()
        return time.thread_time() - start - cls.seconds, cls.calls


def _cost_of_timing() -> float:
    """What `_TimedBatch` itself adds to each call."""
    idle = SimpleNamespace(draw_instanced=lambda _shader, instance_count: None)
    timed = _TimedBatch(idle)
    wrapped = _TimedBatch.outside_draws(lambda: [timed.draw_instanced(None, 1) for _ in range(10_000)])[0]
    return (wrapped - _TimedBatch.outside_draws(lambda: [None for _ in range(10_000)])[0]) / 10_000


def _build(kind: str, count: int) -> None:
    side = round(math.sqrt(count / 2 if kind == "triangles" else count))
    if kind == "triangles":
        b.terrain(side, 100)
    elif kind == "instances":
        b.cube(60 / side, (0, 0, 0), parent=b.assign(b.terrain(side - 1, 100), instance_type="VERTS"))
    else:
        # Each with a mesh of its own, and so a draw call of its own.
        for index in range(count):
            b.cube(60 / side, (index % side * 100 / side - 50, index // side * 100 / side - 50, 0))
    b.world()
    b.camera((60, -120, 90), (0, 0, 0), lens=30, clip_end=1000)


def measure(w: Window) -> Steps:
    drawing = w.product("device.drawing")
    make_batch = drawing.batch
    drawing.batch = lambda *arguments: _TimedBatch(make_batch(*arguments))
    bpy.data.batch_remove(list(bpy.data.objects))
    mover = b.ball(3, (0, 0, 8))
    b.camera()
    settings = b.assign(b.scene().alchemy_ao, viewport_samples=1, show_timings=True)
    # Compiles the shaders, which the speed benchmark measures.
    yield from w.show_rendered()
    w.space.shading.type = "SOLID"
    yield from w.settle()
    _build(*json.loads((w.folder / "case.json").read_text()))
    edited = max(
        (obj.data for obj in b.scene().objects if obj.type == "MESH" and obj != mover),
        key=lambda m: len(m.vertices),
    )
    status = w.product("renders.status")

    def redraw(change: Callable[[], Any]) -> Steps:
        shown = status.latest.seconds
        change()
        yield from w.until(lambda: status.latest.seconds is not shown)
        return status.latest.seconds

    def sync_time(change: Callable[[], Any]) -> Steps:
        times = []
        for _ in range(EDITS):
            seconds = yield from redraw(change)
            times.append(seconds["Scene"] + seconds["Upload"])
        return median(times)

    first = yield from redraw(lambda: b.assign(w.space.shading, type="RENDERED"))
    move = yield from sync_time(lambda: b.assign(mover.location, x=mover.location.x + 1))
    edit = yield from sync_time(lambda: b.assign(edited.vertices[0].co, z=edited.vertices[0].co.z + 0.1))

    yield from redraw(lambda: b.assign(settings, show_timings=False))
    view = b.assign(w.space.region_3d, view_perspective="PERSP", view_distance=200)
    viewport = w.product("renders.viewport").Viewport
    draw, python_times, overhead = viewport.draw, [], _cost_of_timing()

    def timed_draw(*arguments: Any) -> None:
        seconds, calls = _TimedBatch.outside_draws(partial(draw, *arguments))
        if calls > 1:  # or else it only showed the last picture again
            python_times.append(seconds - calls * overhead)

    viewport.draw = timed_draw
    for step in range(2 * EDITS):
        yield from redraw(partial(b.assign, view, view_rotation=Euler((1, 0, step / 9)).to_quaternion()))
    orbit = median(python_times)

    seconds = [first["Scene"] + first["Upload"], sum(first.values()), move, edit, orbit]
    peak = memory.peak_megabytes()
    (w.folder / "result.json").write_text(json.dumps([seconds, peak]))
