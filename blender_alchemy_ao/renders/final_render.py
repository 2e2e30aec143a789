"""F12, animations, ``blender -b`` and preview thumbnails."""

import sys
import threading
import traceback
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..device import textures
from ..device.programs import Programs
from ..errors import RenderError
from ..frame import Frame
from ..nodes.images import ImageCache
from ..pipeline import Pipeline, margin
from ..scene import camera
from ..scene.sync import SceneSync
from ..settings import properties, render_passes
from . import status

MOST_PIXELS = 1 << 29
# Bounds the memory of one tile.
_LONGEST_TILE = 8192
# A pipeline that holds no more than this is kept for the next render, which then skips its set-up.
_MOST_KEPT_BYTES = 384 << 20


@dataclass
class _Workshop:
    """What outlives one render. Thumbnails are drawn on other threads than F12, and have their own."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    programs: Programs = field(default_factory=Programs)
    images: ImageCache = field(default_factory=ImageCache)
    pipeline: Pipeline | None = None


class _Part(NamedTuple):
    view_name: str  # of a stereo eye; else empty
    view: View
    tile: Rect  # in the frame
    place: Rect  # in the render result


_workshops: dict[bool, _Workshop] = {}


def release() -> None:
    _workshops.clear()


class FinalRender:
    """Lives as long as Blender's engine does: for one still, or for a whole animation."""

    def __init__(self) -> None:
        self._sync: tuple[str, SceneSync] | None = None
        self._pipeline: Pipeline | None = None
        self._reported: set[str] = set()

    def render(self, engine: Any, depsgraph: Any) -> None:
        workshop = _workshops.setdefault(engine.is_preview, _Workshop())
        with workshop.lock:
            self._pipeline = (
                self._pipeline or workshop.pipeline or Pipeline(workshop.programs, interactive=False)
            )
            workshop.pipeline = None
            try:
                self._render(engine, depsgraph, self._pipeline, workshop.images)
            # Blender writes the frame and exits with 0 unless a failure is reported like this.
            except Exception as error:  # noqa: BLE001
                self._sync = self._pipeline = None
                engine.report({"ERROR"}, f"Alchemy AO: {describe_failure(error)}")
            else:
                workshop.pipeline = self._pipeline if self._pipeline.bytes <= _MOST_KEPT_BYTES else None

    def _render(self, engine: Any, depsgraph: Any, pipeline: Pipeline, images: ImageCache) -> None:
        scene, layer = depsgraph.scene_eval, depsgraph.view_layer_eval
        frozen = properties.freeze(scene)
        if engine.is_preview:
            frozen = replace(frozen, debug_view="FINAL")
        parts = list(_parts(engine, depsgraph, frozen))
        stopwatch = pipeline.device.stopwatch
        stopwatch.restart(frozen.show_timings)
        with stopwatch.timing("Scene"):
            data = self._read_scene(depsgraph, images)

        outputs = {item.name: item.output for item in render_passes.enabled(layer)}
        outputs[render_passes.COMBINED.name] = frozen.debug_view
        for number, part in enumerate(parts):
            frame = pipeline.begin(data, frozen, part.view, part.tile, outputs.values())
            while not frame.is_finished:
                if engine.test_break():
                    return
                pipeline.add_sample(frame)
                engine.update_progress((number + frame.samples / frozen.samples) / len(parts))
                engine.update_stats("", f"Sample {frame.samples} / {frozen.samples}")
            with stopwatch.timing("Read-back"):
                result = engine.begin_result(*part.place, layer=layer.name, view=part.view_name)
                _fill(result.layers[0].passes, pipeline, frame, outputs)
                engine.end_result(result)
            if not engine.is_preview:
                self._publish(engine, pipeline.warnings(frame), stopwatch.seconds)

    def _read_scene(self, depsgraph: Any, images: ImageCache) -> SceneData:
        layer = depsgraph.view_layer_eval.name
        if self._sync is None or self._sync[0] != layer:
            self._sync = layer, SceneSync(images)
        else:
            self._sync[1].note(depsgraph)
        return self._sync[1].read(depsgraph)

    def _publish(self, engine: Any, warnings: list[str], seconds: dict[str, float]) -> None:
        status.publish(warnings, seconds)
        for warning in warnings:
            if warning not in self._reported:
                self._reported.add(warning)
                engine.report({"WARNING"}, warning)


def describe_failure(error: Exception) -> str:
    """One line for the user. A fault of our own also leaves its traceback in the console."""
    if isinstance(error, RenderError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory"
    traceback.print_exception(error, file=sys.stderr)
    return f"{type(error).__name__}: {error}"


def _parts(engine: Any, depsgraph: Any, frozen: FrameSettings) -> Iterator[_Part]:
    for name, view in camera.render_views(engine, depsgraph):
        region = camera.render_region(depsgraph.scene_eval.render, view)
        if region.width * region.height > MOST_PIXELS:
            raise RenderError(f"{region.width} × {region.height} is over the limit of {MOST_PIXELS:,} pixels")
        for tile in _tiles(region, view, frozen):
            yield _Part(name, view, tile, Rect(tile.x - region.x, tile.y - region.y, *tile.size))


def _tiles(region: Rect, view: View, frozen: FrameSettings) -> Iterator[Rect]:
    """Each tile is drawn with a margin, so that it shows the same AO as the whole frame would."""
    # The depth mips lie beside the full map, in a texture twice as wide.
    longest = min(textures.max_size() // 2, _LONGEST_TILE)
    fits = [side * (1 + 2 * frozen.guard_band) + 2 <= longest for side in view.size]
    step = max(longest - 2 * margin(view, frozen), longest // 4)
    steps = [side if whole else step for side, whole in zip(region.size, fits, strict=True)]
    for y in range(0, region.height, max(steps[1], 1)):
        for x in range(0, region.width, max(steps[0], 1)):
            yield Rect(region.x + x, region.y + y, *steps).within(region)


def _fill(passes: Any, pipeline: Pipeline, frame: Frame, outputs: dict[str, str]) -> None:
    for item in passes:
        if name := outputs.get(item.name):
            pixels = pipeline.pixels(frame, name, as_picture=item.name == render_passes.COMBINED.name)
            item.rect.foreach_set(np.ascontiguousarray(pixels[..., : item.channels]).reshape(-1))
