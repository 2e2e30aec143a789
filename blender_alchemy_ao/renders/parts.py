"""Draws one part of a final frame, and hands it to Blender."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from bpy.types import RenderEngine

from ..data.outputs import DEPTH, FINAL, LightGroup, Output
from ..data.scene import SceneData
from ..data.settings import FrameSettings
from ..data.surface_data import MatteLevel
from ..data.view import Rect, View
from ..frame import Frame
from ..passes.output.surface_data import SurfaceDataSums
from ..pipeline import Pipeline
from ..scene import light_groups
from ..settings.render_passes import COMBINED, RenderPass
from .panorama import Face, Stitching
from .progress import Destination, ProgressReporter
from .shutter import Shutter

_NO_LIGHT = 1e-12  # where no group has any, they share the picture evenly


class Part(NamedTuple):
    view_name: str  # of a stereo eye; else empty
    view: View
    region: Rect  # of the frame: what the render result holds
    tile: Rect
    face: Face | None = None  # of a panorama. The view and the region are then the face's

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
    panoramas: dict[str, Stitching]  # by stereo eye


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
        read = _reader(pipeline, frame, sums, lights)
        if part.face:
            for item in job.passes:
                job.panoramas[part.view_name].add_tile(
                    part.face, part.tile, item.name, read(item)[..., : len(item.channels)]
                )
        else:
            _deliver(job, part.view_name, part.place, read)
    return frame


def stitch(job: LayerRender, part: Part, following: Part | None) -> None:
    """Call after each part. A panorama goes to Blender after its last."""
    if part.face is None or (following and following.face is part.face):
        return
    stitching = job.panoramas[part.view_name]
    unfiltered = {
        i.name
        for i in job.passes
        if isinstance(i.output, MatteLevel) or getattr(i.output, "unfiltered", False)
    }
    stitching.add_face(part.face, unfiltered, {item.name for item in job.passes if item.output is DEPTH})
    if following is None or following.view_name != part.view_name:
        _deliver(job, part.view_name, stitching.region.at_origin, lambda item: stitching.pixels(item.name))


def _deliver(job: LayerRender, view_name: str, place: Rect, read: Callable[[RenderPass], np.ndarray]) -> None:
    passes = {item.name: item for item in job.passes}
    result: Any = job.engine.begin_result(*place, layer=job.layer, view=view_name)
    try:
        for target in result.layers[0].passes:
            if item := passes.get(target.name):
                target.rect.foreach_set(np.ascontiguousarray(read(item)[..., : target.channels]).reshape(-1))
    except BaseException:
        job.engine.end_result(result, cancel=True)
        raise
    job.engine.end_result(result)


def _sample(
    job: LayerRender, pipeline: Pipeline, part: Part, group: LightGroup | None, pixels: tuple[float, float]
) -> tuple[Frame, SurfaceDataSums]:
    """`pixels` are those that are done before, and those that this stands for."""

    def moment(sample: int) -> tuple[SceneData, View]:
        scene, view = job.shutter.at(sample, part.view_name) if job.shutter else (job.scene, part.view)
        view = part.face.seen_by(view) if part.face and job.shutter else view
        return light_groups.alone(scene, group) if group else scene, view

    wanted = [item.output for item in job.passes]
    outputs = [
        FINAL if isinstance(item, LightGroup) else item
        for item in wanted
        if isinstance(item, Output | LightGroup)
    ]
    scene, view = moment(0)
    progress = ProgressReporter(job.engine, pipeline, pixels[0] / job.pixels, pixels[1] / job.pixels)
    is_shown = progress.is_watched and not (part.face or group)
    destination = Destination(part.place, job.layer, part.view_name)
    with progress.reporting_waits("Preparing"):
        if is_shown and part.tile == part.region:
            progress.sketch(scene, job.settings, view, part.tile, outputs[0], destination)
        frame = pipeline.begin(
            scene, job.settings, view, part.tile, outputs, is_tile=part.tile != part.region,
            moves=bool(job.shutter),
        )  # fmt: skip
    others = [item for item in wanted if not isinstance(item, Output | LightGroup)]
    sums = SurfaceDataSums(pipeline.device, others, part.tile.size)
    while not frame.is_finished:
        with progress.sampling(frame):
            if job.shutter and frame.samples:
                pipeline.move(frame, *moment(frame.samples))
            pipeline.add_surface_data(frame, sums, part.view_name)
            pipeline.add_sample(frame)
        progress.report(frame)
        if is_shown:
            progress.show(frame, destination)
    return frame, sums


def _reader(
    pipeline: Pipeline, frame: Frame, sums: SurfaceDataSums, lights: Mapping[LightGroup, np.ndarray]
) -> Callable[[RenderPass], np.ndarray]:
    # Drawn once only: a frame of one sample gets its background in place.
    picture = cache(lambda output: pipeline.pixels(frame, output, as_picture=True))
    # Each group has noise of its own. Scaled by this, they add up to the picture.
    gain = (
        picture(FINAL)[..., :3] / (sum(lights.values()) + _NO_LIGHT * len(lights)) if lights else np.zeros(3)
    )

    def read(item: RenderPass) -> np.ndarray:
        if isinstance(item.output, LightGroup):
            return np.asarray(gain * (lights[item.output] + _NO_LIGHT if item.output in lights else 0))
        if item.name == COMBINED.name:
            return picture(item.output)
        if isinstance(item.output, Output):
            return pipeline.pixels(frame, item.output, as_picture=False)
        return sums.pixels(item.output)

    return read
