"""Rendered shading: one sample per redraw, until the picture is finished."""

import sys
import time
import weakref
from functools import cache
from typing import Any

import bpy
from bpy.types import Context, Depsgraph, RenderEngine

from ..counters import work
from ..data import outputs
from ..device import drawing
from ..device.inputs import Inputs
from ..device.programs import Programs
from ..frame import Frame
from ..nodes.images import ImageCache
from ..pipeline import Pipeline
from ..scene import camera
from ..scene.sync import SceneSync
from ..settings import properties
from . import status
from .failures import describe_failure

# Indirect light is built anew once nothing has changed for this long, so that a drag stays fluid.
_REST_SECONDS = 0.25
_FEWEST_RESTING_REDRAWS = 4
_open: weakref.WeakSet["Viewport"] = weakref.WeakSet()


@cache
def _shared() -> tuple[Programs, ImageCache]:
    """All viewports draw on one thread, so they can share these."""
    return Programs(), ImageCache()


def release() -> None:
    for viewport in _open:
        viewport.reset()
    _shared.cache_clear()
    if bpy.app.timers.is_registered(_redraw_panels):
        bpy.app.timers.unregister(_redraw_panels)


class Viewport:
    def __init__(self) -> None:
        self._failure = self._message = ""
        self.reset()
        _open.add(self)

    def reset(self) -> None:
        self._sync: SceneSync | None = None
        self._pipeline: Pipeline | None = None
        self._frame: Frame | None = None
        self._key: object = None
        self._changed_at = 0.0

    def note_changes(self, depsgraph: Depsgraph) -> None:
        if self._sync:
            self._sync.note(depsgraph)

    def draw(self, engine: RenderEngine, context: Context, depsgraph: Depsgraph) -> None:
        work["redraws"] += 1
        try:
            self._draw(engine, context, depsgraph)
        # Left to Blender, a failure would print a traceback on every redraw.
        except Exception as error:  # noqa: BLE001
            self._frame = self._key = None
            if repr(error) != self._failure:
                self._failure, self._message = repr(error), describe_failure(error)
                print(f"Alchemy AO: error: {self._message}", file=sys.stderr)
                status.latest.warnings = (self._message,)
                _request_panel_redraw()
            engine.update_stats("Alchemy AO", self._message)
        else:
            self._failure = ""

    def _has_rested(self, frame: Frame) -> bool:
        is_idle = frame.is_finished and frame.samples >= _FEWEST_RESTING_REDRAWS
        return is_idle or time.perf_counter() - self._changed_at > _REST_SECONDS

    def _draw(self, engine: RenderEngine, context: Context, depsgraph: Depsgraph) -> None:
        programs, images = _shared()
        self._sync = self._sync or SceneSync(images)
        self._pipeline = pipeline = self._pipeline or Pipeline(programs, interactive=True)
        frozen = properties.freeze(depsgraph.scene_eval, viewport=True)
        view, rect = camera.viewport_view(context, depsgraph)
        if not (rect.width and rect.height):
            return
        start, wanted = time.perf_counter(), (outputs.VIEWS[frozen.debug_view], outputs.DEPTH)
        scene = self._sync.read(depsgraph, context.space_data)
        if self._frame is None or (scene, frozen, view, rect) != self._key:
            pipeline.device.stopwatch.restart(frozen.show_timings, Scene=time.perf_counter() - start)
            self._frame = pipeline.begin(scene, frozen, view, rect, wanted, may_be_stale=True)
            self._key, self._changed_at = (scene, frozen, view, rect), time.perf_counter()
        elif self._frame.is_provisional and self._has_rested(self._frame):
            self._frame = self._frame.renewed(pipeline.begin(scene, frozen, view, rect, wanted))
        frame = self._frame
        if not frame.is_finished:
            pipeline.add_sample(frame)
            seconds = pipeline.device.stopwatch.seconds if frame.is_finished else status.latest.seconds
            if status.publish(pipeline.warnings(frame), seconds):
                _request_panel_redraw()
        _present(pipeline, frame)
        engine.update_stats("Alchemy AO", f"Sample {frame.samples} / {frozen.samples}")
        if frame.is_provisional or not frame.is_finished:
            engine.tag_redraw()


def _present(pipeline: Pipeline, frame: Frame) -> None:
    """Blender applies the view transform to the viewport afterwards, so the colours stay scene-linear."""
    inputs = Inputs(
        color_map=pipeline.result(frame, outputs.VIEWS[frame.shot.settings.debug_view], as_picture=True),
        depth_map=pipeline.result(frame, outputs.DEPTH),
        origin=frame.shot.areas.shown[:2],
        projection=frame.shot.view.projection(),
    )
    with drawing.state(depth_test="ALWAYS"):
        pipeline.device.cover(pipeline.device.programs.get("output/present.glsl"), inputs)


def _request_panel_redraw() -> None:
    # A region cannot be tagged while another one is being drawn.
    if not bpy.app.timers.is_registered(_redraw_panels):
        bpy.app.timers.register(_redraw_panels)


def _redraw_panels() -> None:
    manager: Any = bpy.context.window_manager
    for window in manager.windows:
        for area in window.screen.areas:
            for region in area.regions:
                if region.type == "UI" or area.type == "PROPERTIES":
                    region.tag_redraw()
