"""Gathers the light from afar at a sparse grid of the G-buffer's pixels, and smooths it."""

import math
from typing import NamedTuple

import numpy as np

from ...data.sampling import GOLDEN_RATIO, radical_inverse
from ...data.shot import Sample
from ...data.view import Rect, Vector2, View
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from ..occlusion.image import OcclusionImage
from .bounces import WORK_PER_RAY, LitField
from .guide import Guide

_PROBES_ACROSS = 320
_WIDEST_STRIDE = 6
_SPREAD_STEPS = (3, 7)
# The smoothing reads three probes to each side, each spreading two steps, and a pixel the next probe.
_APRON = 3 + 2 * sum(_SPREAD_STEPS) + 2


class ProbeMaps(NamedTuple):
    """What ``shaders/indirect/probe_read.glsl`` declares."""

    probe_light_map: Texture
    probe_surface_map: Texture
    probe_stride: int
    probe_origin: tuple[int, int]  # the G-buffer's pixel at the corner of the first probe's block
    probe_count: tuple[int, int]
    corner: Vector2  # of the view that they were gathered in
    probe_shift: Vector2 = (0, 0)  # from a G-buffer's pixels to that view's

    def seen_from(self, view: View) -> "ProbeMaps":
        x, y = (np.subtract(view.corner, self.corner) / view.pixel).tolist()
        return self._replace(probe_shift=(x, y))


def stride_for(frame: View) -> int:
    return min(max(round(max(frame.size) / _PROBES_ACROSS), 1), _WIDEST_STRIDE)


def probe_margin(frame: View) -> int:
    """How many pixels around a rectangle its probes read."""
    return _APRON * stride_for(frame)


def gather(
    device: Device,
    sample: Sample,
    gbuffer: GBuffer,
    lit: LitField,
    guide: Guide,
    usual: OcclusionImage | None,
) -> ProbeMaps:
    """`usual` is the AO that the default scale and contrast give."""
    shot, settings, stride = sample.shot, sample.shot.settings, stride_for(sample.view)
    # The blocks keep their places in the frame, so that a region or tile has the whole frame's probes.
    area = shot.gathered.snapped(stride, Rect(0, 0, 0, 0))
    count = (math.ceil(area.width / stride), math.ceil(area.height / stride))
    raw, across = (
        [
            device.targets.get(f"{stage} probe {part}", count, "RGBA32UI")
            for part in ("light", "surface", "totals")
        ]
        for stage in ("raw", "smoothed")
    )
    maps = ProbeMaps(
        raw[0], raw[1], stride, (area.x - gbuffer.rect.x, area.y - gbuffer.rect.y), count, gbuffer.view.corner
    )
    inputs = Inputs(
        lit.inputs(gbuffer.view.eye), lit.field.emitters, guide, maps, gbuffer.inputs,
        occlusion_map=usual.textures[0] if usual else device.black,
        occlusion_stride=2 if settings.use_half_resolution else 1,
        occlusion_radius=settings.radius if usual else 0,
        first_probe=(area.x // stride, area.y // stride),
        frame_probes=(sample.view.size[0] / stride, sample.view.size[1] / stride),
        rays=settings.far_light_rays,
        sequence=(radical_inverse(sample.index), sample.index * GOLDEN_RATIO % 1),
        world_shadows=settings.use_world_shadows,
        reflections=settings.use_reflections,
    )  # fmt: skip
    program = device.programs.get("indirect/gather.glsl", lit.field.aiming_flags)
    device.fill(program, raw, inputs, work=settings.far_light_rays * WORK_PER_RAY)
    program = device.programs.get("indirect/probe_smooth.glsl")
    device.fill(program, across, Inputs(gbuffer.view.uniforms, maps, totals_map=raw[2], axis=(1, 0)))
    smoothed = maps._replace(probe_light_map=across[0], probe_surface_map=across[1])
    device.fill(program, raw, Inputs(gbuffer.view.uniforms, smoothed, totals_map=across[2], axis=(0, 1)))
    program = device.programs.get("indirect/probe_spread.glsl")
    for step in _SPREAD_STEPS:
        device.fill(program, across[:2], Inputs(gbuffer.view.uniforms, maps, step=(step, 0)))
        device.fill(program, raw[:2], Inputs(gbuffer.view.uniforms, smoothed, step=(0, step)))
    return maps
