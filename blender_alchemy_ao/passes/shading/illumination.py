"""Finds the light on a surface buffer, whatever filled it: AO, the lamps, and indirect light."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Self

from ...data import outputs
from ...data.outputs import OcclusionStage
from ...data.scene import Lobes, SceneData
from ...data.settings import FrameSettings
from ...data.shot import Sample, Shot
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import Rasterizer
from ..geometry.media import MediaPass
from ..geometry.media_atlas import Media
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import GBuffer, PointBuffer, SurfaceBuffer
from ..indirect.indirect_light import BakedSurfaces, IndirectLight, IndirectLightPass
from ..indirect.probes import ProbeMaps, Probes, apron_of
from ..lamps.direct import draw_direct_light, lit_window
from ..lamps.scattering import Entering, Scattering
from ..lamps.shadows import ShadowedLamp, ShadowPass
from ..lamps.transmittance import TransmittanceMap, TransmittancePass
from ..lights.lights import LightPass
from ..occlusion.stages import Occlusion, OcclusionPass, OcclusionSetup
from ..rays.ray_scene import RayScenePass
from ..volumes.fog import FogPass
from ..volumes.traced_light import FogLights
from ..world.environment import Environment
from .shading import Light, shade

_FEWEST_PROBE_RAYS = 6
# A ray costs about this many taps, and tells about as much.
_TAPS_PER_RAY = 3


@dataclass(frozen=True)
class LightSources:
    """What a frame's samples share of their light."""

    environment: Environment
    rasterizer: Rasterizer
    lamps: list[ShadowedLamp]
    transmittance: list[TransmittanceMap | None]  # of each lamp
    occlusion: OcclusionSetup | None
    indirect: IndirectLight | None
    media: Media | None
    fog: Inputs | None


@dataclass
class Estimates:
    """The costly light of one surface buffer, which the partial samples reuse. It starts out empty."""

    is_empty: bool = True
    occlusion: Occlusion | None = None
    probes: ProbeMaps | None = None
    gathering: Probes | None = None  # in the viewport, where each full sample adds rays
    entering: Entering | None = None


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


class Illumination:
    """Holds one scene on the GPU, with all that is kept of its light between frames."""

    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self.geometry = geometry = Geometry(device, interactive)
        self.rays = RayScenePass(device, geometry)
        self._shadows = ShadowPass(device, geometry)
        self._transmittance = TransmittancePass(device, geometry)
        self._occlusion = OcclusionPass(device, geometry, self.rays)
        self._media = MediaPass(device)
        self._fog = FogPass(device)
        self.lights = LightPass(device)
        self._indirect = IndirectLightPass(device, self.rays, self.lights)

    @property
    def bytes(self) -> int:
        parts = (self._shadows, self._transmittance, self.rays, self._occlusion, self._indirect, self._media)
        return self.geometry.bytes + sum(part.bytes for part in parts)

    def affordable(self, scene: SceneData, settings: FrameSettings) -> FrameSettings:
        """Call first in each frame. Without rays, Alchemy stands in for the ray-traced estimator."""
        self.rays.begin_frame(settings.ray_budget, passes_glass=not settings.is_exact)
        if settings.is_exact and not self.rays.can_hold(scene):
            settings = replace(settings, use_radiance_cache=True)
        if settings.estimator == "RAY_TRACED" and not self.rays.can_hold(scene):
            return replace(settings, estimator="ALCHEMY")
        return settings

    def prepare(
        self,
        shot: Shot,
        environment: Environment,
        *,
        blocks_ambient: bool = True,
        may_be_stale: bool = False,
        baked: BakedSurfaces | None = None,
    ) -> LightSources:
        """Without `blocks_ambient` there is neither AO nor indirect light.

        With `may_be_stale`, the indirect light may be that of an earlier state of the scene.
        """
        timing, settings = self._device.stopwatch.timing, shot.settings
        with timing("Upload"):
            self.geometry.update(shot.scene)
        self.rays.release_unused()
        has_probes = (
            blocks_ambient
            and shot.has_ambient
            and settings.uses_indirect_light
            and outputs.need_ambient(shot.outputs)
        )
        needs_lamps = outputs.need_lamps(shot.outputs) or (has_probes and settings.cached_bounces > 0)
        lamps = [*shot.scene.lamps, *environment.suns] if needs_lamps or shot.scene_has.stages else []
        with timing("Shadow maps"):
            shadowed = self._shadows.prepare(lamps, shot.view, settings)
            transmittance = self._transmittance.prepare(lamps, shot.view, settings)
        rasterizer = Rasterizer(self._device, self.geometry, self._query_for_nodes(shot))
        occlusion = self._occlusion.prepare(shot, rasterizer, is_wanted=blocks_ambient and shot.occluded)
        with timing("Volumes"):
            media = self._media.prepare(shot.scene)
            is_seen = not baked and any(output.is_light for output in shot.outputs)
            has_rays = has_probes and not may_be_stale
            lights = partial(self._fog_lights, shot, environment, has_rays)
            fog = self._fog.prepare(shot, media if is_seen else None, environment, shadowed, lights, has_rays)
        sources = LightSources(environment, rasterizer, shadowed, transmittance, occlusion, None, media, fog)
        rasterizer = replace(rasterizer, light_stage=partial(self.light_stage, sources=sources))
        sources = replace(sources, rasterizer=rasterizer)
        if not has_probes:
            self._indirect.release()
            return sources
        # The viewport starts with one round's walks, and a moving scene has its own for every sample.
        rounds = 1 if shot.interactive or shot.moves else shot.light_rounds
        return self.with_indirect(shot, sources, rounds, may_be_stale=may_be_stale, baked=baked)

    def _fog_lights(self, shot: Shot, environment: Environment, has_rays: bool) -> FogLights:
        rays = self.rays.get() if has_rays else None
        lights = self.lights.prepare(shot, environment, (), rays if shot.settings.bounces else None)
        return FogLights(lights, rays.query if rays else None)

    def with_indirect(
        self, shot: Shot, sources: LightSources, rounds: int, *, may_be_stale: bool = False,
        baked: BakedSurfaces | None = None,
    ) -> LightSources:  # fmt: skip
        """With a radiance cache that is good enough for so many rounds of the probes' rays."""
        lamp_light = partial(self._vertex_light, shot.sample(0), sources=sources)
        indirect = self._indirect.prepare(shot, sources.environment, lamp_light, rounds, may_be_stale, baked)
        return replace(sources, indirect=indirect)

    def light(
        self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, kept: Estimates, effort: Effort
    ) -> Light:
        timing = self._device.stopwatch.timing
        with timing("Lamps"):
            far = self._far_side(sample, surfaces, sources, surfaces.lobes)
            direct = self._direct_light(sample, surfaces, sources, far, kept)
        # A transparent layer may turn up in any sample, and then has no estimates to reuse.
        if sample.is_full or kept.is_empty:
            kept.is_empty, kept.occlusion = False, None
            kept.occlusion = self._estimate_occlusion(sample, surfaces, sources, effort)
            if sources.indirect:
                with timing("Probes"):
                    self._gather(sample, surfaces, sources, kept, effort, far)
        with timing("Lighting"):
            occlusion = kept.occlusion and self._occlusion.aligned(sample, surfaces, kept.occlusion)
        return Light(
            sources.environment.maps, direct, occlusion, kept.probes and kept.probes.seen_from(sample.view)
        )

    def light_stage(self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources) -> Texture:
        """What Shader to RGB sees: the lamps and the open world."""
        far = self._far_side(sample, surfaces, sources, surfaces.lobes)
        light = Light(
            sources.environment.maps,
            self._direct_light(sample, surfaces, sources, far, Estimates()),
            None,
            None,
        )
        return shade(self._device, sample.shot, outputs.FINAL, surfaces, light, lit_window(sample))

    def _gather(
        self,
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
            self._device, sample, surfaces, sources.environment.maps, occlusion, rounds
        )
        rays = settings.far_light_rays // (1 if is_kept else settings.shading_interval)
        probes.gather(sources.indirect, max(rays, _FEWEST_PROBE_RAYS), far, sources.media)
        goes_on = lasts and shot.interactive and sample.index + 1 < shot.light_rounds
        kept.probes, kept.gathering = probes.denoised(is_last=not goes_on), probes if goes_on else None

    def _vertex_light(self, sample: Sample, points: PointBuffer, sources: LightSources) -> Texture:
        """The radiance cache's vertices form no image, so no light can spread among them."""
        far = self._far_side(sample, points, sources, points.lobes & Lobes.TRANSLUCENT)
        return self._direct_light(sample, points, sources, far, None)

    def _far_side(
        self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, lobes: Lobes
    ) -> PointBuffer | None:
        if not (Lobes.SUBSURFACE in lobes or (Lobes.TRANSLUCENT in lobes and sources.lamps)):
            return None
        rays = self.rays.get() if Lobes.SUBSURFACE in lobes and not _is_stale(surfaces, sources) else None
        return Scattering(self._device, sample, surfaces, sources.environment.maps).far_side(
            rays.trees if rays else None
        )

    def _direct_light(
        self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, far: PointBuffer | None,
        kept: Estimates | None,
    ) -> Texture:  # fmt: skip
        """Light spreads under a surface only if there are estimates to keep it in."""
        device, world = self._device, sources.environment.maps
        has_rays = (isinstance(surfaces, PointBuffer) or sources.indirect) and not _is_stale(
            surfaces, sources
        )
        draw = partial(
            draw_direct_light, device, sample, lamps=sources.lamps, transmittance=sources.transmittance,
            world=world, query=self._query() if has_rays else None, media=sources.media,
        )  # fmt: skip
        if not (far and sources.lamps):
            return draw(surfaces)
        scattering, entering = Scattering(device, sample, surfaces, world), None
        near_light = (
            device.targets.acquire(surfaces.rect.size)
            if kept and Lobes.SUBSURFACE in surfaces.lobes
            else None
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

    def _estimate_occlusion(
        self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, effort: Effort
    ) -> Occlusion | None:
        if not (sources.occlusion and effort.occlusion_rays):
            return None
        # The estimators search the camera's depth buffer, so they serve only what the camera sees.
        if isinstance(surfaces, GBuffer):
            return self._occlusion.estimate(
                sample, surfaces, sources.occlusion, sources.environment.maps, steadied=effort.steadied
            )
        assert isinstance(surfaces, PointBuffer)
        query = self._query()
        return query and self._occlusion.trace(sample, surfaces, query, effort.occlusion_rays)

    def _query(self) -> Binding | None:
        scene = self.rays.get()
        return scene.query if scene else None

    def _query_for_nodes(self, shot: Shot) -> Binding:
        trees = (
            tree for material in shot.scene.materials.values() for tree in (material, *material.aovs.values())
        )
        scene = self.rays.get() if any(tree.sends_rays for tree in trees) else None
        return Binding(scene.trees.inputs, (*scene.trees.flags, "RAY_QUERY")) if scene else Binding(Inputs())


def _is_stale(surfaces: SurfaceBuffer, sources: LightSources) -> bool:
    """A stale light spares the viewport a new tree of instances for each redraw of a drag."""
    return isinstance(surfaces, GBuffer) and sources.indirect is not None and sources.indirect.is_stale
