"""Draws one part of a final frame, and hands it to Blender."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from bpy.types import RenderEngine

from ..data.outputs import FINAL, LightGroup, Output
from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..frame import Frame
from ..passes.output.surface_data import SurfaceDataSums
from ..pipeline import Pipeline
from ..scene import light_groups
from ..settings.render_passes import COMBINED, RenderPass
from .shutter import Shutter

_NO_LIGHT = 1e-12  # where no group has any, they share the picture evenly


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
    has_groups = any(isinstance(item.output, LightGroup) for item in job.passes)
    groups = [LightGroup(name) for name in sorted(light_groups.shining(job.scene))] if has_groups else []
    # Each takes a frame of its own, unless one has all the light.
    apart = groups if len(groups) > 1 else []
    share = part.tile.area / (len(apart) + 1)
    lights = dict.fromkeys(groups, np.ones(3, np.float32))
    for number, group in enumerate(apart):
        frame, _ = _sample(
            job._replace(passes=[COMBINED]), pipeline, part, group, (pixels_done + number * share, share)
        )
        lights[group] = pipeline.pixels(frame, FINAL, as_picture=True)[..., :3]
        del frame  # its targets must go before the next one's are made
    frame, sums = _sample(job, pipeline, part, None, (pixels_done + len(apart) * share, share))
    with pipeline.device.stopwatch.timing("Read-back"):
        result = job.engine.begin_result(*part.place, layer=job.layer, view=part.view_name)
        try:
            _fill(result.layers[0].passes, job, pipeline, frame, sums, lights)
        except BaseException:
            job.engine.end_result(result, cancel=True)
            raise
        job.engine.end_result(result)
    return frame


def _sample(
    job: LayerRender, pipeline: Pipeline, part: Part, group: LightGroup | None, progress: tuple[float, float]
) -> tuple[Frame, SurfaceDataSums]:
    """`progress` is in pixels: those that are done before, and those that this stands for."""

    def moment(sample: int) -> tuple[SceneData, View]:
        scene, view = job.shutter.at(sample, part.view_name) if job.shutter else (job.scene, part.view)
        return light_groups.alone(scene, group) if group else scene, view

    engine, samples, wanted = job.engine, job.settings.samples, [item.output for item in job.passes]
    outputs = [
        FINAL if isinstance(item, LightGroup) else item
        for item in wanted
        if isinstance(item, Output | LightGroup)
    ]
    scene, view = moment(0)
    frame = pipeline.begin(
        scene,
        job.settings,
        view,
        part.tile,
        outputs,
        is_tile=part.tile != part.region,
        moves=bool(job.shutter),
    )
    others = [item for item in wanted if not isinstance(item, Output | LightGroup)]
    sums = SurfaceDataSums(pipeline.device, others, part.tile.size)
    while not frame.is_finished:
        if job.shutter and frame.samples:
            pipeline.move(frame, *moment(frame.samples))
        pipeline.add_surface_data(frame, sums, part.view_name)
        pipeline.add_sample(frame)
        # Draw calls return at once, so progress is true only after the device has caught up.
        if frame.is_finished or pipeline.device.pacer.is_due:
            pipeline.device.pacer.wait()
            engine.update_progress((progress[0] + progress[1] * frame.samples / samples) / job.pixels)
            engine.update_stats("", f"Sample {frame.samples} / {samples}")
    return frame, sums


def _fill(
    targets: Any, job: LayerRender, pipeline: Pipeline, frame: Frame, sums: SurfaceDataSums,
    lights: Mapping[LightGroup, np.ndarray],
) -> None:  # fmt: skip
    passes, gain = {item.name: item for item in job.passes}, np.zeros(3)
    # Drawn once only: a frame of one sample gets its background in place.
    picture = cache(lambda output: pipeline.pixels(frame, output, as_picture=True))
    if lights:
        # Each group has noise of its own. Scaled by this, they add up to the picture.
        gain = picture(FINAL)[..., :3] / (sum(lights.values()) + _NO_LIGHT * len(lights))
    for target in targets:
        if item := passes.get(target.name):
            if isinstance(item.output, LightGroup):
                pixels = gain * (lights[item.output] + _NO_LIGHT if item.output in lights else 0)
            elif item.name == COMBINED.name:
                pixels = picture(item.output)
            elif isinstance(item.output, Output):
                pixels = pipeline.pixels(frame, item.output, as_picture=False)
            else:
                pixels = sums.pixels(item.output)
            target.rect.foreach_set(np.ascontiguousarray(pixels[..., : target.channels]).reshape(-1))
