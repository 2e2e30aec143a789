"""Finds the light on a surface buffer, whatever filled it: AO, the lamps, and indirect light."""

import math
from typing import NamedTuple, Self

from ...data.outputs import OcclusionStage
from ...data.settings import FrameSettings
from ...data.shot import Sample
from ..geometry.surface_buffer import GBuffer, PointBuffer, SurfaceBuffer
from ..indirect.probes import Probes
from ..occlusion.stages import Occlusion
from .lamp_light import direct_light, far_side
from .light_sources import Estimates, LightSources
from .shading import Light

_FEWEST_PROBE_RAYS = 6
# A ray costs about this many taps, and tells about as much.
_TAPS_PER_RAY = 3


class Effort(NamedTuple):
    """How well a surface buffer is lit."""

    is_kept: bool  # or else its estimates are made in every sample, so each needs fewer rays
    occlusion_rays: int  # where AO is traced; 0 for no AO of any kind
    steadied: bool = False  # its AO is blended with that of the viewport's earlier redraws

    @classmethod
    def of(
        cls, settings: FrameSettings, *, is_kept: bool = True, occluded: bool = True, steadied: bool = False
    ) -> Self:
        shares = 1 if is_kept else settings.shading_interval
        occlusion_rays = math.ceil(settings.taps / (_TAPS_PER_RAY * shares))
        return cls(is_kept, occlusion_rays * occluded, steadied)


def light_on(
    sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, kept: Estimates, effort: Effort
) -> Light:
    timing = sources.device.stopwatch.timing
    with timing("Lamps"):
        far = far_side(sample, surfaces, sources, surfaces.lobes)
        direct = direct_light(sample, surfaces, sources, far, kept)
    # A transparent layer may turn up in any sample, and then has no estimates to reuse.
    if sample.is_full or kept.is_empty:
        kept.is_empty, kept.occlusion = False, None
        kept.occlusion = _estimate_occlusion(sample, surfaces, sources, effort)
        if sources.indirect:
            with timing("Probes"):
                _gather(sample, surfaces, sources, kept, effort, far)
    with timing("Lighting"):
        occlusion = kept.occlusion and sources.occlusion_pass.aligned(sample, surfaces, kept.occlusion)
    return Light(
        sources.environment.maps, direct, occlusion, kept.probes and kept.probes.seen_from(sample.view)
    )


def _gather(
    sample: Sample,
    surfaces: SurfaceBuffer,
    sources: LightSources,
    kept: Estimates,
    effort: Effort,
    far: PointBuffer | None,
) -> None:
    """Where the samples see the same surfaces, one set of probes takes the rays of them all."""
    assert sources.indirect is not None
    shot, settings, is_kept = sample.shot, sample.shot.settings, effort.is_kept and sample.shot.is_still
    lasts = is_kept and isinstance(surfaces, GBuffer)
    if lasts and kept.probes and not kept.gathering:
        return
    kept.probes, occlusion = None, kept.occlusion[OcclusionStage.BLURRED] if kept.occlusion else None
    rounds = shot.light_rounds if lasts and not shot.interactive else 1
    probes = kept.gathering or Probes(
        sources.device, sample, surfaces, sources.environment.maps, occlusion, rounds
    )
    rays = settings.far_light_rays // (1 if is_kept else settings.shading_interval)
    probes.gather(sources.indirect, max(rays, _FEWEST_PROBE_RAYS), far, sources.media)
    goes_on = lasts and shot.interactive and sample.index + 1 < shot.light_rounds
    kept.probes, kept.gathering = probes.denoised(is_last=not goes_on), probes if goes_on else None


def _estimate_occlusion(
    sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, effort: Effort
) -> Occlusion | None:
    if not (sources.occlusion and effort.occlusion_rays):
        return None
    # The estimators search the camera's depth buffer, so they serve only what the camera sees.
    if isinstance(surfaces, GBuffer):
        return sources.occlusion_pass.estimate(
            sample, surfaces, sources.occlusion, sources.environment.maps, steadied=effort.steadied
        )
    assert isinstance(surfaces, PointBuffer)
    query = sources.query
    return query and sources.occlusion_pass.trace(sample, surfaces, query, effort.occlusion_rays)
