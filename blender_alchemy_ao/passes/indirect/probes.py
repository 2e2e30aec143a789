"""Gathers indirect light at a sparse grid of a surface buffer's pixels, and smooths it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.constants import PROBE_SMOOTHING_REACH
from ...data.sampling import sequence_point
from ...data.shot import Sample
from ...data.view import Rect, Vector2, View
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer, SurfaceBuffer
from ..occlusion.image import OcclusionImage
from .path_guiding import PathGuide
from .radiance_cache import WORK_PER_RAY, RadianceCache

_PROBES_ACROSS = 320
_WIDEST_STRIDE = 6
_SPREAD_STEPS = (3, 7)
# In probes: the smoothing's reach, two steps of each wider pass, and the probe past a pixel.
_APRON = PROBE_SMOOTHING_REACH + 2 * sum(_SPREAD_STEPS) + 2


@dataclass(frozen=True)
class IndirectLight:
    """What probes gather from."""

    cache: RadianceCache
    guide: PathGuide
    is_stale: bool = False  # made for an earlier state of the scene or view


class ProbeMaps(NamedTuple):
    """What ``shaders/indirect/probe_read.glsl`` declares."""

    probe_light_map: Texture
    probe_surface_map: Texture
    probe_point_map: Texture | None  # where the buffer stores its points
    probe_stride: int
    probe_origin: tuple[int, int]  # the buffer's pixel at the corner of the first probe's block
    probe_count: tuple[int, int]
    corner: Vector2  # of the jittered view that they were gathered in
    probe_shift: Vector2 = (0, 0)  # from a later sample's pixels to that view's

    def seen_from(self, view: View) -> "ProbeMaps":
        x, y = (np.subtract(view.corner, self.corner) / view.pixel).tolist()
        return self._replace(probe_shift=(x, y))


def probed_area(view: View, rect: Rect) -> Rect:
    """The pixels whose probes a rectangle of the frame reads."""
    return rect.grown(*[_APRON * _stride_for(view)] * 2).within(view.rect)


def _stride_for(frame: View) -> int:
    return min(max(round(max(frame.size) / _PROBES_ACROSS), 1), _WIDEST_STRIDE)


def gather_probes(
    device: Device,
    sample: Sample,
    surfaces: SurfaceBuffer,
    source: IndirectLight,
    counted: OcclusionImage | None,
    rays: int,
) -> ProbeMaps:
    """`counted` is the AO whose occluders this light holds too."""
    settings, stride, cache = sample.shot.settings, _stride_for(sample.view), source.cache
    # The blocks keep their places in the frame, so that a region or tile has the whole frame's probes.
    window = surfaces.area(sample.shot.areas.probed).moved(*surfaces.rect[:2])
    area = window.snapped(stride, Rect(0, 0, 0, 0))
    count = (math.ceil(area.width / stride), math.ceil(area.height / stride))
    # Targets of one size serve every buffer. Each has a probe's light, its surface, and its totals.
    size, used = (
        (surfaces.rect.width // stride + 2, surfaces.rect.height // stride + 2),
        Mask(area=(0, 0, *count)),
    )
    raw, across = ([device.targets.acquire(size, "RGBA32UI") for _ in range(3)] for _ in range(2))
    points = device.targets.acquire(size) if isinstance(surfaces, PointBuffer) else None
    origin = (area.x - surfaces.rect.x, area.y - surfaces.rect.y)
    maps = ProbeMaps(raw[0], raw[1], points, stride, origin, count, sample.view.corner)
    inputs = Inputs(
        cache.inputs(surfaces.eye), cache.voxels.emitters, source.guide, maps, surfaces.inputs,
        occlusion_map=counted.textures[0] if counted else device.black,
        occlusion_stride=counted.stride if counted else 1,
        occlusion_radius=settings.radius if counted else 0,
        first_probe=(area.x // stride, area.y // stride),
        frame_probes=(sample.view.size[0] / stride, sample.view.size[1] / stride),
        rays=rays,
        sequence=sequence_point(sample.index),
        world_shadows=settings.use_world_shadows,
        reflections=settings.use_reflections,
    )  # fmt: skip
    program = device.programs.get(
        "indirect/gather.glsl", [*surfaces.flags, *cache.voxels.light_sampling_flags, *cache.glass.flags]
    )
    device.fill(program, [*raw, *filter(None, [points])], inputs, mask=used, work=rays * WORK_PER_RAY)

    half_done = maps._replace(probe_light_map=across[0], probe_surface_map=across[1])
    program = device.programs.get("indirect/probe_smooth.glsl", surfaces.flags)
    device.fill(program, across, Inputs(surfaces.inputs, maps, totals_map=raw[2], axis=(1, 0)), mask=used)
    device.fill(
        program, raw, Inputs(surfaces.inputs, half_done, totals_map=across[2], axis=(0, 1)), mask=used
    )
    program = device.programs.get("indirect/probe_spread.glsl", surfaces.flags)
    for step in _SPREAD_STEPS:
        device.fill(program, across[:2], Inputs(surfaces.inputs, maps, step=(step, 0)), mask=used)
        device.fill(program, raw[:2], Inputs(surfaces.inputs, half_done, step=(0, step)), mask=used)
    return maps
