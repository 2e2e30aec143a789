"""Draws one part of a final frame, and hands it to Blender."""

from typing import Any, NamedTuple

import numpy as np
from bpy.types import RenderEngine

from ..data.outputs import Output
from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..frame import Frame
from ..passes.output.surface_data import SurfaceDataSums
from ..pipeline import Pipeline
from ..settings.render_passes import COMBINED, RenderPass
from .shutter import Shutter


class Part(NamedTuple):
    view_name: str  # of a stereo eye; else empty
    view: View
    region: Rect  # of the frame: what the render result holds
    tile: Rect

    @property
    def place(self) -> Rect:
        return Rect(self.tile.x - self.region.x, self.tile.y - self.region.y, *self.tile.size)


class LayerRender(NamedTuple):
    """One view layer's picture."""

    engine: RenderEngine
    layer: str
    scene: SceneData
    settings: FrameSettings
    passes: list[RenderPass]
    pixels: int  # of all its parts
    shutter: Shutter | None
    warnings: list[str]


def draw(job: LayerRender, pipeline: Pipeline, part: Part, pixels_done: int) -> Frame:
    engine, samples = job.engine, job.settings.samples
    outputs = [item.output for item in job.passes if isinstance(item.output, Output)]
    scene, view = job.shutter.at(0, part.view_name) if job.shutter else (job.scene, part.view)
    frame = pipeline.begin(
        scene,
        job.settings,
        view,
        part.tile,
        outputs,
        is_tile=part.tile != part.region,
        moves=bool(job.shutter),
    )
    others = [item.output for item in job.passes if not isinstance(item.output, Output)]
    sums = SurfaceDataSums(pipeline.device, others, part.tile.size)
    while not frame.is_finished:
        if job.shutter and frame.samples:
            pipeline.move(frame, *job.shutter.at(frame.samples, part.view_name))
        pipeline.add_surface_data(frame, sums, part.view_name)
        pipeline.add_sample(frame)
        # Draw calls return at once, so progress is true only after the device has caught up.
        if frame.is_finished or pipeline.device.pacer.is_due:
            pipeline.device.pacer.wait()
            engine.update_progress((pixels_done + part.tile.area * frame.samples / samples) / job.pixels)
            engine.update_stats("", f"Sample {frame.samples} / {samples}")
    with pipeline.device.stopwatch.timing("Read-back"):
        result = engine.begin_result(*part.place, layer=job.layer, view=part.view_name)
        try:
            _fill(result.layers[0].passes, job, pipeline, frame, sums)
        except BaseException:
            engine.end_result(result, cancel=True)
            raise
        engine.end_result(result)
    return frame


def _fill(targets: Any, job: LayerRender, pipeline: Pipeline, frame: Frame, sums: SurfaceDataSums) -> None:
    passes = {item.name: item for item in job.passes}
    for target in targets:
        if item := passes.get(target.name):
            if isinstance(item.output, Output):
                pixels = pipeline.pixels(frame, item.output, as_picture=item.name == COMBINED.name)
            else:
                pixels = sums.pixels(item.output)
            shown = pixels[..., : target.channels]
            target.rect.foreach_set(np.ascontiguousarray(shown).reshape(-1))
