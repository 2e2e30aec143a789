"""Tells Blender how far a part of a final frame has come, and shows it as it improves."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import bpy
import numpy as np
from bpy.types import RenderEngine

from ..counters import work
from ..data.outputs import Output
from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..frame import Frame
from ..pipeline import Pipeline
from ..settings.render_passes import COMBINED

# Waiting after every quick sample would leave the GPU idle while Python prepares the next.
LONGEST_SILENCE = 0.5  # seconds
# An unfinished picture stays for this many seconds at least, and for this many times what it took to show.
_SHORTEST_STAY, _STAY_PER_COST = 1.0, 20
_SKETCH_PIXEL = 4


class Destination(NamedTuple):
    """Where in Blender's result a picture goes."""

    place: Rect
    layer: str
    view_name: str


class ProgressReporter:
    def __init__(self, engine: RenderEngine, pipeline: Pipeline, done: float, share: float) -> None:
        """`done` is the share of the whole job that comes before this frame, and `share` its own."""
        self._engine, self._pipeline, self._done, self._share = engine, pipeline, done, share
        self._next_report = time.perf_counter() + LONGEST_SILENCE
        self._next_picture = time.perf_counter() + _SHORTEST_STAY
        self._reached = 0.0

    @contextmanager
    def reporting_waits(self, text: str, first_share: float = 0) -> Iterator[None]:
        """Keeps the bar and the clock moving within a long step."""

        def report(share: float) -> None:
            if time.perf_counter() > self._next_report:
                self._update(share * first_share, text)

        self._pipeline.device.pacer.on_wait = report if self.is_watched else None
        try:
            yield
        finally:
            self._pipeline.device.pacer.on_wait = None

    def sampling(self, frame: Frame) -> AbstractContextManager[None]:
        text = f"Sample {frame.samples + 1} / {frame.shot.settings.samples}"
        return self.reporting_waits(text, _first_share(frame))

    def report(self, frame: Frame) -> None:
        if not frame.is_finished and time.perf_counter() < self._next_report:
            return
        # Draw calls return at once, so progress is true only after the device has caught up.
        self._pipeline.device.pacer.wait()
        samples, first = frame.shot.settings.samples, _first_share(frame)
        later = (frame.samples - 1) / max(samples - 1, 1)
        self._update(first + (1 - first) * later, f"Sample {frame.samples} / {samples}")

    def _update(self, reached: float, text: str) -> None:
        self._reached = max(self._reached, reached)
        self._engine.update_progress(self._done + self._share * self._reached)
        self._engine.update_stats("", text)
        self._next_report = time.perf_counter() + LONGEST_SILENCE

    @property
    def is_watched(self) -> bool:
        return not (bpy.app.background or self._engine.is_preview)

    def show(self, frame: Frame, destination: Destination) -> None:
        """The frame's first output, if it is time to."""
        start = time.perf_counter()
        if frame.is_finished or start < self._next_picture:
            return
        self._put(self._pipeline.pixels(frame, frame.outputs[0], as_picture=True), destination)
        now = time.perf_counter()
        self._next_picture = now + max(_SHORTEST_STAY, _STAY_PER_COST * (now - start))

    def sketch(
        self,
        scene: SceneData,
        settings: FrameSettings,
        view: View,
        rect: Rect,
        output: Output,
        destination: Destination,
    ) -> None:
        """A quick picture with large pixels, since the first sample sends all the rounds of rays."""
        if settings.samples <= settings.shading_interval or settings.is_exact or self._engine.is_animation:
            return
        pipeline, size = self._pipeline, _SKETCH_PIXEL
        quick = replace(settings, samples=2, shading_interval=2)
        frame = pipeline.begin(scene, quick, view.coarser(size), rect.coarser(size), [output])
        pipeline.add_sample(frame)
        pixels = pipeline.pixels(frame, output, as_picture=True).repeat(size, axis=0).repeat(size, axis=1)
        self._put(pixels[rect.y % size :, rect.x % size :][: rect.height, : rect.width], destination)

    def _put(self, pixels: np.ndarray, destination: Destination) -> None:
        work["unfinished_pictures"] += 1
        result: Any = self._engine.begin_result(
            *destination.place, layer=destination.layer, view=destination.view_name
        )
        try:
            result.layers[0].passes[COMBINED.name].rect.foreach_set(np.ascontiguousarray(pixels).reshape(-1))
            self._engine.update_result(result)
        finally:
            self._engine.end_result(result, cancel=True)


def _first_share(frame: Frame) -> float:
    """A first sample that sends the indirect light's rays for all counts as much as the others together."""
    own = 1 / frame.shot.settings.samples
    return max(own, 0.5) if frame.sources.indirect and frame.shot.is_still else own
