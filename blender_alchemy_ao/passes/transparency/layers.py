"""Depth peeling (Everitt 2001): the transparent surfaces before the opaque ones, nearest first."""

from collections.abc import Iterator
from typing import NamedTuple

from ...counters import work
from ...data.constants import COVERAGE_BLOCK
from ...data.shot import Sample
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.convergence import Converged
from ..geometry.gbuffer import Peeling, Rasterizer
from ..geometry.surface_buffer import GBuffer
from ..shading.illumination import Effort

MOST_LAYERS = 12
# These take AO, and keep their estimates for the partial samples. Deeper ones would cost too much memory.
_OCCLUDED_LAYERS = 2
_FEWEST_PROBE_RAYS = 6
_STRAY_SHARE = 0.001


class Layer(NamedTuple):
    number: int
    gbuffer: GBuffer
    transmittance: Texture
    pixels: int
    effort: Effort

    @property
    def keeps_estimates(self) -> bool:
        return self.effort.occluded


def peel(
    rasterizer: Rasterizer, sample: Sample, opaque: GBuffer, converged: Converged | None
) -> Iterator[Layer]:
    """Until no surface is left."""
    device, depth, is_last = rasterizer.device, None, False
    for number in range(MOST_LAYERS):
        with device.stopwatch.timing("Transparency"):
            is_last = is_last or number == MOST_LAYERS - 1
            gbuffer, transmittance = rasterizer.draw_layer(sample, Peeling(opaque, depth, is_last), converged)
            depth, pixels = gbuffer.maps.depth_map, _coverage(device, gbuffer)
        if not pixels:
            return
        work["layers"] += 1
        yield Layer(number, gbuffer, transmittance, pixels, _effort(sample, number))
        if is_last:
            return
        is_last = _are_fringes(sample, pixels)
        del gbuffer, transmittance  # so that the next layer can have their targets


def _coverage(device: drawing.Device, layer: GBuffer) -> int:
    """How many pixels it has."""
    width, height = (-(-side // COVERAGE_BLOCK) for side in layer.rect.size)
    counts = device.targets.acquire((width, height), "R32F")
    program = device.programs.get("transparency/coverage.glsl")
    device.fill(program, [counts], Inputs(layer.maps), work=COVERAGE_BLOCK**2)
    return int(drawing.read_numbers(counts).sum())


def _effort(sample: Sample, number: int) -> Effort:
    settings = sample.shot.settings
    if number < _OCCLUDED_LAYERS and sample.shot.scene_has.partial_alpha:
        return Effort(settings.far_light_rays)
    # It gathers in every sample, so each needs fewer rays.
    return Effort(
        max(settings.far_light_rays // settings.shading_interval, _FEWEST_PROBE_RAYS), occluded=False
    )


def are_strays(sample: Sample, pixels: int) -> bool:
    """Whether the first sample's layers were only the fringes of cut-outs, which the others can dither."""
    return not sample.index and _are_fringes(sample, pixels)


def _are_fringes(sample: Sample, pixels: int) -> bool:
    return not sample.shot.scene_has.transmitters and pixels <= _STRAY_SHARE * sample.shot.areas.canvas.area
