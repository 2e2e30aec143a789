"""The half of `scaling` that runs inside Blender."""

import cProfile
import json
import math
import pstats
import resource
from collections.abc import Callable
from statistics import median
from typing import Any

import bpy
from mathutils import Euler

from harness import building as b
from harness.window import Steps, Window

EDITS = 5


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
    bpy.data.batch_remove(list(bpy.data.objects))
    mover = b.ball(3, (0, 0, 8))
    b.camera()
    settings = b.assign(b.scene().alchemy_ao, viewport_samples=1, show_timings=True)
    # Compiles the shaders, which the speed benchmark measures.
    yield from w.show_rendered()
    w.space.shading.type = "SOLID"
    yield from w.settle()
    _build(*json.loads((w.folder / "case.json").read_text()))
    edited = max((obj.data for obj in b.scene().objects if obj.type == "MESH" and obj != mover), key=lambda m: len(m.vertices))
    status = w.product("status")

    def redraw(change: Callable[[], Any]) -> Steps:
        drawn = w.work["redraws"]
        change()
        yield from w.until(lambda: w.work["redraws"] > drawn)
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
    viewport, profile = w.product("viewport").Viewport, cProfile.Profile()
    draw = viewport.draw
    viewport.draw = lambda *arguments: profile.runcall(draw, *arguments)
    before = w.work["redraws"]
    for step in range(EDITS):
        yield from redraw(lambda step=step: b.assign(view, view_rotation=Euler((1, 0, step / 9)).to_quaternion()))  # type: ignore[misc]
    orbit = _python_seconds(profile) / (w.work["redraws"] - before)

    seconds = [first["Scene"] + first["Upload"], sum(first.values()), move, edit, orbit]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    (w.folder / "result.json").write_text(json.dumps([seconds, peak]))


def _python_seconds(profile: cProfile.Profile) -> float:
    """All but the calls in which a software rasteriser does its drawing. The profiler's own cost is included."""
    entries: Any = pstats.Stats(profile).stats  # type: ignore[attr-defined]
    drawing = ("GPUBatch", "GPUFrameBuffer", "gpu.compute")
    return float(sum(entry[2] for key, entry in entries.items() if not any(word in key[2] for word in drawing)))
