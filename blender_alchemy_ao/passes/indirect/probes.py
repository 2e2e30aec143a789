"""Gathers indirect light at a sparse grid of a surface buffer's pixels, and denoises it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data.sampling import sequence_point
from ...data.scene import Lobes
from ...data.settings import FrameSettings
from ...data.shot import Sample
from ...data.view import Rect, Vector2, View
from ...device import drawing
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media
from ..geometry.surface_buffer import PointBuffer, SurfaceBuffer
from ..occlusion.image import OcclusionImage
from ..world.environment import EnvironmentMaps
from .indirect_light import IndirectLight
from .random_walks import WORK_PER_RAY

_PROBES_ACROSS, _AT_RESOLUTION = 320, 96
_WIDEST_STRIDE = 6
# Mesa ends a shader's loops after 65,535 turns in all, so more rays take more draws.
_MOST_RAYS_PER_DRAW, _MOST_SLOW_RAYS_PER_DRAW = 36, 12
_RAYS_PER_EMITTER_RAY = 3
# Each level's step, in probes, and how many times its variance a difference may be and still count as noise.
# A few rays scatter more widely than the mean of many. The last two smooth what the wide steps leave.
_FILTER_LEVELS = ((1, 6.0), (2, 3.0), (4, 1.5), (8, 1.5), (16, 1.2), (2, 2.0), (1, 6.0))
_APRON = sum(step for step, _ in _FILTER_LEVELS) + 3  # in probes


class ProbeMaps(NamedTuple):
    """What ``shaders/indirect/probe_read.glsl`` declares."""

    probe_surface_map: Texture
    probe_diffuse_map: Texture | None
    probe_glossy_map: Texture | None
    probe_point_map: Texture | None  # where the buffer stores its points
    probe_stride: int
    probe_origin: tuple[int, int]  # the buffer's pixel at the corner of the first probe's block
    probe_count: tuple[int, int]
    corner: Vector2  # of the jittered view that they were gathered in
    probe_shift: Vector2 = (0, 0)  # from a later sample's pixels to that view's

    def seen_from(self, view: View) -> "ProbeMaps":
        x, y = (np.subtract(view.corner, self.corner) / view.pixel).tolist()
        return self._replace(probe_shift=(x, y))

    def holding(self, texels: Sequence[Texture]) -> "ProbeMaps":
        surface, diffuse, glossy = texels
        return self._replace(probe_surface_map=surface, probe_diffuse_map=diffuse, probe_glossy_map=glossy)


def probed_area(view: View, rect: Rect, settings: FrameSettings) -> Rect:
    """The pixels whose probes a rectangle of the frame reads."""
    return rect.grown(*[apron_of(view, settings)] * 2).within(view.rect)


def apron_of(view: View, settings: FrameSettings) -> int:
    return _APRON * _stride_for(view, settings, 1)


def _stride_for(frame: View, settings: FrameSettings, rounds: int) -> int:
    """More rounds go partly into more probes, so that no detail stays out of reach."""
    across = _PROBES_ACROSS * max(settings.far_light_resolution / _AT_RESOLUTION, 1)
    return max(
        round(min(max(frame.size) / (across * frame.frame_share), _WIDEST_STRIDE) / rounds ** (1 / 3)), 1
    )


class Probes:
    """The probes of one surface buffer, with the sums of the rays that they have sent so far."""

    def __init__(
        self, device: Device, sample: Sample, surfaces: SurfaceBuffer, world: EnvironmentMaps,
        occlusion: OcclusionImage | None, rounds: int,
    ) -> None:  # fmt: skip
        """Each of the `rounds` is worth one estimate's rays."""
        self._device, self._sample, self._surfaces, self._occlusion = device, sample, surfaces, occlusion
        self._world = world
        stride, widest = (_stride_for(sample.view, sample.shot.settings, count) for count in (rounds, 1))
        self._ray_factor, self._draws = rounds * (stride / widest) ** 2, 0
        # The blocks keep their places in the frame, so that a region or tile has the whole frame's probes.
        window = surfaces.area(sample.shot.areas.probed).moved(*surfaces.rect[:2])
        area = window.snapped(stride, Rect(0, 0, 0, 0))
        count = (math.ceil(area.width / stride), math.ceil(area.height / stride))
        # Targets of one size serve every buffer.
        width, height = (
            surfaces.rect.size if isinstance(surfaces, PointBuffer) else sample.shot.areas.probed.size
        )
        self._size = (width // stride + 2, height // stride + 2)
        self._used, self._first = Mask(area=(0, 0, *count)), (area.x // stride, area.y // stride)
        placed = device.targets.acquire(self._size, "RGBA32UI")
        points = device.targets.acquire(self._size) if isinstance(surfaces, PointBuffer) else None
        origin = (area.x - surfaces.rect.x, area.y - surfaces.rect.y)
        self._placed = ProbeMaps(placed, None, None, points, stride, origin, count, sample.view.corner)
        device.fill(
            device.programs.get("indirect/place_probes.glsl", surfaces.flags),
            [placed, *filter(None, [points])],
            Inputs(surfaces.inputs, world, self._placed, first_probe=self._first),
            mask=self._used,
        )
        self._sums = [device.targets.acquire(self._size) for _ in range(5)]
        drawing.wipe(self._sums)

    def gather(self, source: IndirectLight, rays: int, far: PointBuffer | None, media: Media | None) -> None:
        device, shot, surfaces = self._device, self._sample.shot, self._surfaces
        settings, stride, seen = (
            shot.settings,
            self._placed.probe_stride,
            source.lights.seen_from(surfaces.eye),
        )
        most = _MOST_SLOW_RAYS_PER_DRAW if source.has_slow_rays else _MOST_RAYS_PER_DRAW
        draws = math.ceil(rays * self._ray_factor / most)
        rays = math.ceil(rays * self._ray_factor / draws)
        emitter_rays = math.ceil(rays / _RAYS_PER_EMITTER_RAY) if source.lights.emitters else 0
        inputs = Inputs(
            seen.inputs, source.cache.inputs(surfaces.eye), self._placed, surfaces.inputs,
            radiance_map=source.cache.radiance, guide_map=source.guide, guide_tiles=source.guide_tiles,
            first_probe=self._first, frame_probes=np.divide(shot.view.size, stride), rays=rays,
            emitter_rays=emitter_rays, world_shadows=settings.use_world_shadows,
            reflections=settings.use_reflections, bouncing=settings.bounces > 0,
            far_point_map=far and far.point_map,
        )  # fmt: skip
        flags = [*surfaces.flags, *seen.flags, *["SELECTIVE"] * shot.scene_has.selective_visibility]
        flags += ["SOLIDS"] * (Lobes.SUBSURFACE in surfaces.lobes)
        if media:
            flags, inputs = [*flags, "MEDIA"], Inputs(inputs, media.inputs(surfaces.eye))
        for _ in device.pacer.rounds(draws):
            device.fill(
                device.programs.get("indirect/gather.glsl", flags), self._sums,
                Inputs(inputs, sequence=sequence_point(self._sample.index + self._draws)), blend=drawing.ADD,
                mask=self._used, work=(rays + emitter_rays) * WORK_PER_RAY,
            )  # fmt: skip
            self._draws += 1

    def denoised(self, *, is_last: bool) -> ProbeMaps:
        """After the last time, no more rays can be gathered."""
        device, surfaces, occlusion, used = self._device, self._surfaces, self._occlusion, self._used
        settings = self._sample.shot.settings
        maps: list[Texture] = [device.targets.acquire(self._size, "RGBA32UI") for _ in range(6 - is_last)]
        light, spare = maps[:3], [*maps[3:], self._placed.probe_surface_map][:3]
        inputs = Inputs(
            self._placed, surfaces.maps, _SumMaps(tuple(self._sums)), scale=1 / self._draws,
            occlusion_map=occlusion.textures[0] if occlusion else device.black,
            occlusion_stride=occlusion.stride if occlusion else 0,
            blocking=(settings.use_world_shadows, settings.use_world_shadows or settings.use_reflections),
        )  # fmt: skip
        device.fill(device.programs.get("indirect/collect.glsl"), light, inputs, mask=used)
        program = device.programs.get("indirect/blur_probes.glsl", surfaces.flags)
        for step, tolerance in _FILTER_LEVELS:
            inputs = Inputs(surfaces.inputs, self._placed.holding(light), step=step, tolerance=tolerance)
            device.fill(program, spare, inputs, mask=used)
            light, spare = spare, light
        if Lobes.SUBSURFACE in surfaces.lobes:
            inputs = Inputs(
                surfaces.inputs, self._world, self._placed.holding(light), first_probe=self._first,
                reach=apron_of(self._sample.view, settings),
            )  # fmt: skip
            program = device.programs.get("indirect/diffuse_probes.glsl", surfaces.flags)
            device.fill(program, spare[1:2], inputs, mask=used, work=WORK_PER_RAY)
            light[1] = spare[1]
        return self._placed.holding(light)


class _SumMaps(NamedTuple):
    sum_maps: tuple[Texture, ...]
