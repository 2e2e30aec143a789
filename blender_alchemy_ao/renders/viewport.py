"""Rendered shading: one sample per redraw, until the picture is finished.

While things move, its pixels are larger. While its programs compile, it shows the last picture, or clay.
While a final render runs, it only follows what changes, and leaves the GPU to that render.
"""

import math
import sys
import time
import weakref
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple

import bpy
from bpy.types import Context, Depsgraph, RenderEngine

from ..counters import work
from ..data import outputs
from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..device.programs import Programs
from ..device.timing import wait_for_gpu
from ..errors import StillCompilingError
from ..frame import Frame
from ..nodes.images import ImageCache
from ..passes.geometry.depth_range import backed_off
from ..passes.output.presenting import Picture, present
from ..pipeline import Pipeline
from ..scene import camera
from ..scene.sync import SceneSync
from ..settings import properties
from . import status
from .failures import describe_failure

# The picture gets its full size and fresh indirect light once nothing has changed for this long.
_REST_SECONDS = 0.25
_FEWEST_RESTING_REDRAWS = 4
_MOVING_SECONDS = 1 / 20  # what a redraw may take while things move
_LARGEST_PIXEL = 6
_COMPILING_SECONDS = 0.25  # in one redraw
_PAUSE_SECONDS = 0.25
_open: weakref.WeakSet["Viewport"] = weakref.WeakSet()


class _Subject(NamedTuple):
    """All that the picture depends on."""

    scene: SceneData
    settings: FrameSettings
    view: View
    rect: Rect


@cache
def _shared() -> tuple[Programs, ImageCache]:
    """All viewports draw on one thread, so they can share these."""
    return Programs(), ImageCache()


def release() -> None:
    for viewport in _open:
        viewport.reset()
    _shared.cache_clear()
    for timer in filter(bpy.app.timers.is_registered, (_redraw_panels, _catch_up, _resume_after_the_render)):
        bpy.app.timers.unregister(timer)


class Viewport:
    def __init__(self) -> None:
        self._failure = self._message = ""
        self.is_behind = False  # its last redraw only showed the old picture
        self.reset()
        _open.add(self)

    def reset(self) -> None:
        self._sync: SceneSync | None = None
        self._pipeline: Pipeline | None = None
        self._frame: Frame | None = None
        self._subject: _Subject | None = None
        self._picture: Picture | None = None
        self._changed_at = -math.inf
        self._pixel_size = 1  # of the frame
        self._moving_pixel_size = _LARGEST_PIXEL

    def note_changes(self, depsgraph: Depsgraph) -> None:
        if self._sync:
            self._sync.note(depsgraph)

    def draw(self, engine: RenderEngine, context: Context, depsgraph: Depsgraph) -> None:
        work["redraws"] += 1
        self.is_behind = False
        try:
            self._draw(engine, context, depsgraph)
        # Left to Blender, a failure would print a traceback on every redraw.
        except Exception as error:  # noqa: BLE001
            self._frame = self._subject = None
            if repr(error) != self._failure:
                self._failure, self._message = repr(error), describe_failure(error)
                print(f"Alchemy AO: error: {self._message}", file=sys.stderr)
                status.latest.warnings = (self._message,)
                _start(_redraw_panels)
            engine.update_stats("Alchemy AO", self._message)
        else:
            self._failure = ""

    def show_last_picture(self) -> None:
        if self._pipeline and self._picture:
            present(self._pipeline.device, self._picture)
        self.is_behind = True
        _start(_catch_up, _PAUSE_SECONDS)

    def _draw(self, engine: RenderEngine, context: Context, depsgraph: Depsgraph) -> None:
        programs, images = _shared()
        self._sync = self._sync or SceneSync(images)
        self._pipeline = pipeline = self._pipeline or Pipeline(programs, interactive=True)
        frozen = properties.freeze(depsgraph.scene_eval, viewport=True)
        view, rect = camera.viewport_view(context, depsgraph)
        if not (rect.width and rect.height):
            return
        start = time.perf_counter()
        subject = _Subject(self._sync.read(depsgraph, context.space_data), frozen, view, rect)
        last, self._subject = self._subject, subject
        has_moved = last is not None and (last.view, last.rect) != (view, rect)
        is_paused = bpy.app.is_job_running("RENDER")
        if subject != last:
            pipeline.device.stopwatch.restart(frozen.show_timings, Scene=time.perf_counter() - start)
            is_dragged = is_paused or has_moved or start - self._changed_at < _REST_SECONDS
            self._frame, self._pixel_size = None, self._moving_pixel_size if is_dragged else 1
        # Clay comes first even if all is compiled, since a large scene takes long to prepare.
        frame = self._frame
        if self._picture and not (is_paused and frame):
            frame = self._advance(pipeline, subject)
        if frame is None and (has_moved or self._picture is None):
            seen = backed_off(view, subject.scene)
            self._picture = Picture(*pipeline.clay(subject.scene, seen, rect), seen, rect, 1)
        if self._picture:
            present(pipeline.device, self._picture)
        if subject != last and last is not None:
            self._changed_at = time.perf_counter()
        compiling = f"Compiling shaders: {len(programs)} are ready"
        engine.update_stats(
            "Alchemy AO", f"Sample {frame.samples} / {frozen.samples}" if frame else compiling
        )
        if frame and is_paused:
            _start(_resume_after_the_render)
        elif frame is None or self._is_provisional(frame) or not frame.is_finished:
            engine.tag_redraw()

    def _advance(self, pipeline: Pipeline, subject: _Subject) -> Frame | None:
        """Adds a sample if one is missing. None if that has to wait for more programs."""
        try:
            with pipeline.device.programs.rationed(_COMPILING_SECONDS):
                frame = self._current_frame(pipeline, subject)
                if is_new := not frame.samples:
                    self._add_first_sample(pipeline, frame)
        except StillCompilingError:
            # The next try repeats what this one drew, which costs little with large pixels.
            self._frame, self._pixel_size = None, self._moving_pixel_size
            work["compiling_redraws"] += 1
            return None
        self._frame = frame
        if is_new or not frame.is_finished:
            if not is_new:
                pipeline.add_sample(frame)
            self._picture = Picture(
                pipeline.result(frame, outputs.VIEWS[subject.settings.debug_view], as_picture=True),
                pipeline.result(frame, outputs.DEPTH), frame.shot.view, subject.rect, self._pixel_size,
            )  # fmt: skip
            seconds = pipeline.device.stopwatch.seconds if frame.is_finished else status.latest.seconds
            if status.publish(pipeline.warnings(frame), seconds):
                _start(_redraw_panels)
        return frame

    def _current_frame(self, pipeline: Pipeline, subject: _Subject) -> Frame:
        def begin(*, may_be_stale: bool) -> Frame:
            scene, settings, view, rect = subject
            return pipeline.begin(
                scene, settings, view.coarser(self._pixel_size), rect.coarser(self._pixel_size),
                (outputs.VIEWS[settings.debug_view], outputs.DEPTH), may_be_stale=may_be_stale,
            )  # fmt: skip

        frame = self._frame
        if frame is None:
            return begin(may_be_stale=True)
        has_rested = time.perf_counter() - self._changed_at > _REST_SECONDS
        if self._pixel_size > 1 and has_rested:
            self._pixel_size, stopwatch = 1, pipeline.device.stopwatch
            stopwatch.restart(
                stopwatch.enabled, **{name: stopwatch.seconds[name] for name in ("Scene", "Upload")}
            )
            return begin(may_be_stale=False)
        is_idle = self._pixel_size == 1 and frame.is_finished and frame.samples >= _FEWEST_RESTING_REDRAWS
        if frame.is_provisional and (has_rested or is_idle):
            return frame.renewed(begin(may_be_stale=False))
        return frame

    def _add_first_sample(self, pipeline: Pipeline, frame: Frame) -> None:
        """Its time at full size tells how large the pixels must be while things move."""
        if self._pixel_size > 1:
            work["coarse_frames"] += 1
            pipeline.add_sample(frame)
            return
        wait_for_gpu()
        start = time.perf_counter()
        pipeline.add_sample(frame)
        wait_for_gpu()
        fitting = math.ceil(math.sqrt((time.perf_counter() - start) / _MOVING_SECONDS))
        self._moving_pixel_size = min(max(fitting, 1), _LARGEST_PIXEL)

    def _is_provisional(self, frame: Frame) -> bool:
        return frame.is_provisional or self._pixel_size > 1


def _start(timer: Callable[[], float | None], delay: float = 0) -> None:
    # A region cannot be tagged while another one is being drawn.
    if not bpy.app.timers.is_registered(timer):
        bpy.app.timers.register(timer, first_interval=delay)


def _areas() -> Iterator[Any]:
    manager: Any = bpy.context.window_manager
    return (area for window in manager.windows for area in window.screen.areas)


def _redraw_panels() -> None:
    for area in _areas():
        for region in area.regions:
            if region.type == "UI" or area.type == "PROPERTIES":
                region.tag_redraw()


def _resume_after_the_render() -> float | None:
    if bpy.app.is_job_running("RENDER"):
        return _PAUSE_SECONDS
    _redraw_viewports()
    return None


def _catch_up() -> None:
    if any(viewport.is_behind for viewport in _open):
        _redraw_viewports()


def _redraw_viewports() -> None:
    for area in _areas():
        if area.type == "VIEW_3D":
            area.tag_redraw()
