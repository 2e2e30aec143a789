"""The lamps' light on a surface buffer, with what passes through its sheets and spreads under its skin."""

from functools import partial

from ...data import outputs
from ...data.scene import Lobes
from ...data.shot import Sample
from ...device.textures import Texture
from ..geometry.surface_buffer import GBuffer, PointBuffer, SurfaceBuffer
from ..indirect.probes import apron_of
from ..lamps.direct import draw_direct_light, lit_window
from ..lamps.scattering import Scattering
from .light_sources import Estimates, LightSources
from .shading import Light, shade


def stage_light(sample: Sample, surfaces: SurfaceBuffer, sources: LightSources) -> Texture:
    """What Shader to RGB sees: the lamps and the open world."""
    far = far_side(sample, surfaces, sources, surfaces.lobes)
    light = Light(
        sources.environment.maps,
        direct_light(sample, surfaces, sources, far, Estimates()),
        None,
        None,
    )
    return shade(sources.device, sample.shot, outputs.FINAL, surfaces, light, lit_window(sample))


def vertex_light(sample: Sample, points: PointBuffer, sources: LightSources) -> Texture:
    """The radiance cache's vertices form no image, so no light can spread among them."""
    far = far_side(sample, points, sources, points.lobes & Lobes.TRANSLUCENT)
    return direct_light(sample, points, sources, far, None)


def far_side(
    sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, lobes: Lobes
) -> PointBuffer | None:
    if not (Lobes.SUBSURFACE in lobes or (Lobes.TRANSLUCENT in lobes and sources.lamps)):
        return None
    rays = sources.rays.get() if Lobes.SUBSURFACE in lobes and not _is_stale(surfaces, sources) else None
    return Scattering(sources.device, sample, surfaces, sources.environment.maps).far_side(
        rays.trees if rays else None
    )


def direct_light(
    sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, far: PointBuffer | None,
    kept: Estimates | None,
) -> Texture:  # fmt: skip
    """Light spreads under a surface only if there are estimates to keep it in."""
    device, world = sources.device, sources.environment.maps
    has_rays = (isinstance(surfaces, PointBuffer) or sources.indirect) and not _is_stale(surfaces, sources)
    draw = partial(
        draw_direct_light, device, sample, lamps=sources.lamps, transmittance=sources.transmittance,
        world=world, query=sources.query if has_rays else None, media=sources.media,
    )  # fmt: skip
    if not (far and sources.lamps):
        return draw(surfaces)
    scattering, entering = Scattering(device, sample, surfaces, world), None
    near_light = (
        device.targets.acquire(surfaces.rect.size) if kept and Lobes.SUBSURFACE in surfaces.lobes else None
    )
    direct, far_light = (
        draw(surfaces, entering=near_light),
        draw(far) if far.covered.area else device.black,
    )
    if kept and near_light:
        entering = kept.entering = scattering.entering(
            near_light, far, far_light, None if sample.is_full else kept.entering
        )
    scattering.add_light(direct, far, far_light, entering, apron_of(sample.view, sample.shot.settings))
    return direct


def _is_stale(surfaces: SurfaceBuffer, sources: LightSources) -> bool:
    """A stale light spares the viewport a new tree of instances for each redraw of a drag."""
    return isinstance(surfaces, GBuffer) and sources.indirect is not None and sources.indirect.is_stale
