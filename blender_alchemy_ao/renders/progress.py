"""Tells Blender how far a part of a final frame has come, and shows it as it improves."""

import time
from typing import Any

import bpy
from bpy.types import RenderEngine

from ..counters import work
from ..data.view import Rect
from ..frame import Frame
from ..pipeline import Pipeline
from ..settings.render_passes import COMBINED

# Waiting after every quick sample would leave the GPU idle while Python prepares the next.
LONGEST_SILENCE = 0.3  # seconds
# An unfinished picture stays for this many seconds at least, and for this many times what it took to show.
_SHORTEST_STAY, _STAY_PER_COST = 1.0, 20


class Progress:
    def __init__(self, engine: RenderEngine, pipeline: Pipeline, done: float, share: float) -> None:
        """`done` is the share of the whole job that comes before this frame, and `share` its own."""
        self._engine, self._pipeline, self._done, self._share = engine, pipeline, done, share
        self._next_report = time.perf_counter() + LONGEST_SILENCE
        self._next_picture = time.perf_counter() + _SHORTEST_STAY

    def report(self, frame: Frame) -> None:
        if not frame.is_finished and time.perf_counter() < self._next_report:
            return
        # Draw calls return at once, so progress is true only after the device has caught up.
        self._pipeline.device.pacer.wait()
        samples = frame.shot.settings.samples
        self._engine.update_progress(self._done + self._share * frame.samples / samples)
        self._engine.update_stats("", f"Sample {frame.samples} / {samples}")
        self._next_report = time.perf_counter() + LONGEST_SILENCE

    def show(self, frame: Frame, place: Rect, layer: str, view_name: str) -> None:
        """The frame's first output, if it is time to and somebody can see it."""
        start = time.perf_counter()
        if bpy.app.background or self._engine.is_preview or frame.is_finished or start < self._next_picture:
            return
        work["unfinished_pictures"] += 1
        pixels = self._pipeline.pixels(frame, frame.shot.outputs[0], as_picture=True)
        result: Any = self._engine.begin_result(*place, layer=layer, view=view_name)
        try:
            result.layers[0].passes[COMBINED.name].rect.foreach_set(pixels.reshape(-1))
            self._engine.update_result(result)
        finally:
            self._engine.end_result(result, cancel=True)
        now = time.perf_counter()
        self._next_picture = now + max(_SHORTEST_STAY, _STAY_PER_COST * (now - start))
