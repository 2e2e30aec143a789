"""F12, animations, ``blender -b`` and preview thumbnails."""

import math
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import NamedTuple

from bpy.types import Depsgraph, RenderEngine

from ..cancelling import CancelledError
from ..data import outputs
from ..data.settings import FrameSettings
from ..data.surface_data import VECTOR
from ..errors import AllocationError, BudgetError, RenderError
from ..nodes.images import ImageCache
from ..pipeline import Pipeline
from ..scene import camera
from ..scene.sync import SceneSync
from ..settings import properties, render_passes
from . import panorama, reports, shutter, status, tiles
from .failures import describe_failure
from .parts import LayerRender, Part, draw, stitch
from .workshop import Workshop, at_work, release_workshops, workshop_for

MOST_PIXELS = 1 << 29
# A pipeline that holds no more than this is kept for the next render, which then skips its set-up.
_MOST_KEPT_BYTES = 640 << 20


def release() -> None:
    release_workshops()


def latest_target_bytes() -> int:
    return workshop_for(is_preview=False).target_bytes


class _Prepared(NamedTuple):
    """What `update` hands to `render`."""

    job: LayerRender
    parts: list[Part]
    sync: SceneSync
    is_blurred: bool
    seconds: float


class FinalRender:
    """Lives as long as Blender's engine does: for one still, or for a whole animation."""

    def __init__(self) -> None:
        self._sync: tuple[str, SceneSync] | None = None
        self._pipeline: Pipeline | None = None
        self._reported: set[str] = set()
        self._prepared: _Prepared | None = None

    def update(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        """Reads the scene. Blender keeps its interface off the file's data here, but not during `render`."""
        self._prepared = None
        with self._reporting_failure(engine) as workshop:
            engine.update_stats("", "Reading the scene")
            self._prepared = self._prepare(engine, depsgraph, workshop.images)

    def render(self, engine: RenderEngine, depsgraph: Depsgraph) -> None:
        prepared, self._prepared = self._prepared, None
        if prepared is None:  # `update` has reported why
            return
        with self._reporting_failure(engine) as workshop:
            self._pipeline = pipeline = (
                self._pipeline or workshop.pipeline or Pipeline(workshop.programs, interactive=False)
            )
            workshop.pipeline = None
            engine.update_stats("", "Preparing")
            self._render(prepared, depsgraph, pipeline)
            workshop.target_bytes = pipeline.device.targets.bytes
            if pipeline.bytes > _MOST_KEPT_BYTES and not engine.is_animation:
                pipeline.device.targets.release()
            workshop.pipeline = pipeline if pipeline.bytes <= _MOST_KEPT_BYTES else None

    @contextmanager
    def _reporting_failure(self, engine: RenderEngine) -> Iterator[Workshop]:
        try:
            with at_work(engine.test_break, is_preview=engine.is_preview) as workshop:
                yield workshop
        except CancelledError:
            self._sync = self._pipeline = None
        # Blender writes the frame and exits with 0 unless a failure is reported like this.
        except Exception as error:  # noqa: BLE001
            self._sync = self._pipeline = None
            engine.report({"ERROR"}, f"Alchemy AO: {describe_failure(error)}")

    def _prepare(self, engine: RenderEngine, depsgraph: Depsgraph, images: ImageCache) -> _Prepared:
        scene, layer, start = depsgraph.scene_eval, depsgraph.view_layer_eval, time.perf_counter()
        assert scene is not None
        assert layer is not None
        # A change of frame may free the evaluated layer.
        frozen, name = properties.freeze(scene), layer.name
        passes = [
            replace(
                render_passes.COMBINED,
                output=outputs.FINAL if engine.is_preview else outputs.VIEWS[frozen.debug_view],
            ),
            *render_passes.enabled(layer)[1:],
        ]
        is_blurred = shutter.is_open(depsgraph) and frozen.samples > 1 and not engine.is_preview
        notes = shutter.warnings(depsgraph, frozen.samples)
        # As in Cycles, a frame has either motion blur or the vectors to make it from.
        passes = [item for item in passes if not (is_blurred and item.output == VECTOR)]
        parts, panoramas = _parts(engine, depsgraph, frozen, len(passes))
        if panoramas:
            notes += ["The Vector pass is empty in a panorama"] * any(
                item.output == VECTOR for item in passes
            )
            passes = [item for item in passes if item.output != VECTOR]
            size = math.sqrt(max(frozen.film.filter_size**2 - panorama.RESAMPLING_BLUR**2, 0))
            frozen = replace(frozen, film=replace(frozen.film, filter_size=size))
        sync = self._sync_for(depsgraph, name, images)
        has_vectors = any(item.output == VECTOR for item in passes)
        data = sync.read_with_motion(engine, depsgraph) if has_vectors else sync.read(depsgraph)
        job = LayerRender(
            engine, name, data, frozen, passes, sum(part.tile.area for part in parts), None, notes, panoramas
        )
        return _Prepared(job, parts, sync, is_blurred, time.perf_counter() - start)

    def _render(self, prepared: _Prepared, depsgraph: Depsgraph, pipeline: Pipeline) -> None:
        job, parts, frozen = prepared.job, prepared.parts, prepared.job.settings
        pipeline.device.stopwatch.restart(frozen.show_timings, Scene=prepared.seconds)
        if prepared.is_blurred:
            with closing(shutter.Shutter(job.engine, depsgraph, prepared.sync, frozen.samples)) as opened:
                if opened.sees_motion():
                    job = job._replace(shutter=opened)
                self._draw_parts(job, pipeline, parts)
        else:
            self._draw_parts(job, pipeline, parts)
        for key, text in job.scene.mattes.metadata.items() if job.scene.mattes else ():
            job.engine.get_result().stamp_data_add_field(key, text)

    def _draw_parts(self, job: LayerRender, pipeline: Pipeline, parts: list[Part]) -> None:
        given = job.settings.memory_budget
        while parts:
            try:
                frame = draw(job, pipeline, parts[0], job.pixels - sum(part.tile.area for part in parts))
            except AllocationError as error:
                if tiles.halves(parts[0].tile):
                    parts = [
                        p._replace(tile=half) for p in parts for half in tiles.halves(p.tile) or [p.tile]
                    ]
                elif isinstance(error, BudgetError):
                    job = _with_twice_the_budget(job, given)
                else:
                    raise
                continue
            stitch(job, parts.pop(0), parts[0] if parts else None)
            if not job.engine.is_preview:
                self._publish(
                    job.engine, [*pipeline.warnings(frame), *job.warnings], pipeline.device.stopwatch.seconds
                )
            # Its targets must go before the next tile's are made.
            del frame

    def _sync_for(self, depsgraph: Depsgraph, layer: str, images: ImageCache) -> SceneSync:
        if self._sync is None or self._sync[0] != layer:
            self._sync = layer, SceneSync(images)
        else:
            self._sync[1].note(depsgraph)
        return self._sync[1]

    def _publish(self, engine: RenderEngine, warnings: list[str], seconds: dict[str, float]) -> None:
        status.publish(warnings, seconds)
        for warning in warnings:
            if warning not in self._reported:
                self._reported.add(warning)
                reports.add(warning)
                engine.report({"WARNING"}, warning)


def _with_twice_the_budget(job: LayerRender, given: int) -> LayerRender:
    """Better than a lost frame."""
    warning = f"Even the smallest tiles need more than the memory budget of {given} MB, so it is exceeded"
    settings = replace(job.settings, memory_budget=2 * job.settings.memory_budget)
    return job._replace(settings=settings, warnings=list(dict.fromkeys([*job.warnings, warning])))


def _parts(
    engine: RenderEngine, depsgraph: Depsgraph, frozen: FrameSettings, passes: int
) -> tuple[list[Part], dict[str, panorama.Stitching]]:
    assert depsgraph.scene_eval is not None
    parts, panoramas = [], {}
    for name, view in camera.render_views(engine, depsgraph):
        region = camera.render_region(depsgraph.scene_eval.render, view)
        if region.area > MOST_PIXELS:
            raise RenderError(f"{region.width} × {region.height} is over the limit of {MOST_PIXELS:,} pixels")
        whole = [Part(name, view, region, region)]
        if view.panorama:
            panoramas[name] = panorama.Stitching(region)
            faces = panorama.faces_of(view, region)
            whole = [Part(name, face.seen_by(view), face.view.rect, face.view.rect, face) for face in faces]
        parts += [
            p._replace(tile=tile) for p in whole for tile in tiles.plan(p.region, p.view, frozen, passes)
        ]
    return parts, panoramas
