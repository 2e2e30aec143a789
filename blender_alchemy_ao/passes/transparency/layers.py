"""Depth peeling (Everitt 2001): the transparent surfaces before the opaque ones, nearest first."""

from collections.abc import Iterator
from typing import NamedTuple

from ...counters import work
from ...data.shot import Sample
from ..geometry.convergence import Converged
from ..geometry.coverage import coverage_of
from ..geometry.gbuffer import Peeling, Rasterizer
from ..geometry.surface_buffer import GBuffer, LayerBuffer
from ..shading.illumination import Effort
from .ray_state import Glazing, RayState, pass_through

MOST_LAYERS = 12
# These take AO, and keep their estimates for the partial samples. Deeper ones would cost too much memory.
_KEPT_LAYERS = 2
_STRAY_SHARE = 0.001


class Layer(NamedTuple):
    surfaces: LayerBuffer
    pixels: int
    rays: RayState  # once they have passed it
    effort: Effort

    @property
    def keeps_estimates(self) -> bool:
        return self.surfaces.number < _KEPT_LAYERS


def peel(
    rasterizer: Rasterizer, sample: Sample, opaque: GBuffer, converged: Converged | None, glazing: Glazing
) -> Iterator[Layer]:
    """Until no surface is left that the line of sight reaches."""
    device, shot, rays, is_last = rasterizer.device, sample.shot, None, False
    for number in range(MOST_LAYERS):
        with device.stopwatch.timing("Transparency"):
            is_last = is_last or number == MOST_LAYERS - 1
            peeling = Peeling(opaque, rays and rays.maps.open_depth_map, number, is_last, glazing.refracts)
            surfaces, pixels = rasterizer.draw_layer(sample, peeling, converged)
            if not pixels:
                return
            rays = pass_through(device, shot, surfaces, glazing, rays)
        work["layers"] += 1
        is_kept = number < _KEPT_LAYERS
        effort = Effort.of(shot.settings, is_kept=is_kept, occluded=is_kept and shot.scene_has.partial_alpha)
        yield Layer(surfaces, pixels, rays, effort)
        if is_last or (
            glazing.refracts and not coverage_of(device, rays.maps.open_depth_map, surfaces.covered).pixels
        ):
            return
        is_last = _are_fringes(sample, pixels)
        del surfaces  # so that the next layer can have its targets


def are_strays(sample: Sample, pixels: int) -> bool:
    """Whether the first sample's layers were only the fringes of cut-outs, which the others can dither."""
    return not sample.index and _are_fringes(sample, pixels)


def _are_fringes(sample: Sample, pixels: int) -> bool:
    return not sample.shot.scene_has.transmitters and pixels <= _STRAY_SHARE * sample.shot.areas.canvas.area
