"""F12, animations, ``blender -b`` and preview thumbnails."""

import threading
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Depsgraph, RenderEngine

from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..device.programs import Programs
from ..errors import AllocationError, RenderError
from ..frame import Frame
from ..nodes.images import ImageCache
from ..pipeline import Pipeline
from ..scene import camera
from ..scene.sync import SceneSync
from ..settings import properties, render_passes
from . import status, tiles
from .failures import describe_failure

MOST_PIXELS = 1 << 29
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
    region: Rect  # of the frame: what the render result holds
    tile: Rect

    @property
    def place(self) -> Rect:
        return Rect(self.tile.x - self.region.x, self.tile.y - self.region.y, *self.tile.size)


class _Job(NamedTuple):
    """One view layer's picture."""

    engine: RenderEngine
    layer: str
    scene: SceneData
    settings: FrameSettings
    outputs: dict[str, str]  # the pipeline's name for each render pass
    pixels: int  # of all its parts


class _CancelledError(Exception):
    """The user pressed Esc."""


_workshops: dict[bool, _Workshop] = {}


def release() -> None:
    _workshops.clear()


class FinalRender:
    """Lives as long as Blender's engine does: for one still, or for a whole animation."""

    def __init__(self) -> None:
        self._sync: tuple[str, SceneSync] | None = None
        self._pipeline: Pipeline | None = None
        self._reported: set[str] = set()

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        def stop_if_cancelled() -> None:
            if engine.test_break():
                raise _CancelledError

        workshop = _workshops.setdefault(engine.is_preview, _Workshop())
        with workshop.lock:
            self._pipeline = pipeline = (
                self._pipeline or workshop.pipeline or Pipeline(workshop.programs, interactive=False)
            )
            workshop.pipeline, pipeline.device.pacer.on_wait = None, stop_if_cancelled
            try:
                self._render(engine, depsgraph, pipeline, workshop.images)
            except _CancelledError:
                self._pipeline = None
            # Blender writes the frame and exits with 0 unless a failure is reported like this.
            except Exception as error:  # noqa: BLE001
                self._sync = self._pipeline = None
                engine.report({"ERROR"}, f"Alchemy AO: {describe_failure(error)}")
            else:
                if pipeline.bytes > _MOST_KEPT_BYTES and not engine.is_animation:
                    pipeline.device.targets.release()
                workshop.pipeline = pipeline if pipeline.bytes <= _MOST_KEPT_BYTES else None
            finally:
                pipeline.device.pacer.on_wait = None

    def _render(
        self, engine: RenderEngine, depsgraph: Depsgraph, pipeline: Pipeline, images: ImageCache
    ) -> None:
        scene, layer = depsgraph.scene_eval, depsgraph.view_layer_eval
        assert scene is not None
        assert layer is not None
        frozen = properties.freeze(scene)
        if engine.is_preview:
            frozen = replace(frozen, debug_view="FINAL")
        outputs = {item.name: item.output for item in render_passes.enabled(layer)}
        outputs[render_passes.COMBINED.name] = frozen.debug_view
        parts = list(_parts(engine, depsgraph, frozen, len(outputs)))
        stopwatch = pipeline.device.stopwatch
        stopwatch.restart(frozen.show_timings)
        with stopwatch.timing("Scene"):
            data = self._read_scene(depsgraph, layer.name, images)

        job = _Job(engine, layer.name, data, frozen, outputs, sum(part.tile.area for part in parts))
        while parts:
            try:
                frame = _draw(job, pipeline, parts[0], job.pixels - sum(part.tile.area for part in parts))
            except AllocationError:
                if not tiles.halves(parts[0].tile):
                    raise
                pipeline.device.targets.release()
                parts = [p._replace(tile=half) for p in parts for half in tiles.halves(p.tile) or [p.tile]]
                continue
            del parts[0]
            if not engine.is_preview:
                self._publish(engine, pipeline.warnings(frame), stopwatch.seconds)
            # Its targets must go before the next tile's are made.
            del frame

    def _read_scene(self, depsgraph: Depsgraph, layer: str, images: ImageCache) -> SceneData:
        if self._sync is None or self._sync[0] != layer:
            self._sync = layer, SceneSync(images)
        else:
            self._sync[1].note(depsgraph)
        return self._sync[1].read(depsgraph)

    def _publish(self, engine: RenderEngine, warnings: list[str], seconds: dict[str, float]) -> None:
        status.publish(warnings, seconds)
        for warning in warnings:
            if warning not in self._reported:
                self._reported.add(warning)
                engine.report({"WARNING"}, warning)


def _parts(
    engine: RenderEngine, depsgraph: Depsgraph, frozen: FrameSettings, outputs: int
) -> Iterator[_Part]:
    assert depsgraph.scene_eval is not None
    for name, view in camera.render_views(engine, depsgraph):
        region = camera.render_region(depsgraph.scene_eval.render, view)
        if region.area > MOST_PIXELS:
            raise RenderError(f"{region.width} × {region.height} is over the limit of {MOST_PIXELS:,} pixels")
        for tile in tiles.plan(region, view, frozen, outputs):
            yield _Part(name, view, region, tile)


def _draw(job: _Job, pipeline: Pipeline, part: _Part, pixels_done: int) -> Frame:
    engine, samples = job.engine, job.settings.samples
    frame = pipeline.begin(
        job.scene, job.settings, part.view, part.tile, job.outputs.values(), is_tile=part.tile != part.region
    )
    while not frame.is_finished:
        pipeline.add_sample(frame)
        # Draw calls return at once, so progress is true only after the device has caught up.
        pipeline.device.pacer.wait()
        engine.update_progress((pixels_done + part.tile.area * frame.samples / samples) / job.pixels)
        engine.update_stats("", f"Sample {frame.samples} / {samples}")
    with pipeline.device.stopwatch.timing("Read-back"):
        result = engine.begin_result(*part.place, layer=job.layer, view=part.view_name)
        try:
            _fill(result.layers[0].passes, pipeline, frame, job.outputs)
        except BaseException:
            engine.end_result(result, cancel=True)
            raise
        engine.end_result(result)
    return frame


def _fill(passes: Any, pipeline: Pipeline, frame: Frame, outputs: dict[str, str]) -> None:
    for item in passes:
        if name := outputs.get(item.name):
            pixels = pipeline.pixels(frame, name, as_picture=item.name == render_passes.COMBINED.name)
            item.rect.foreach_set(np.ascontiguousarray(pixels[..., : item.channels]).reshape(-1))
