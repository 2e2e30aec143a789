"""Finds the light on a surface buffer, whatever filled it: AO, the lamps, and indirect light."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ...data import outputs
from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Sample, Shot
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import Rasterizer
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import GBuffer, PointBuffer, SurfaceBuffer, TracedImage
from ..indirect.indirect_light import BakedSurfaces, IndirectLight, IndirectLightPass
from ..indirect.probes import ProbeMaps, gather_probes
from ..lamps.direct import draw_direct_light
from ..lamps.shadows import ShadowedLamp, ShadowPass
from ..lamps.transmittance import TransmittanceMap, TransmittancePass
from ..occlusion.stages import Occlusion, OcclusionPass, OcclusionSetup
from ..rays.ray_scene import RayScenePass
from ..world.environment import Environment, EnvironmentMaps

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


@dataclass
class Estimates:
    """The costly light of one surface buffer, which the partial samples reuse. It starts out empty."""

    is_empty: bool = True
    occlusion: Occlusion | None = None
    probes: ProbeMaps | None = None


class Effort(NamedTuple):
    """How well a surface buffer is lit."""

    probe_rays: int
    occlusion_rays: int  # where AO is traced; 0 for no AO of any kind
    steadied: bool = False  # its AO is blended with that of the viewport's earlier redraws

    @classmethod
    def of(
        cls, settings: FrameSettings, *, is_kept: bool = True, occluded: bool = True, steadied: bool = False
    ) -> Self:
        """Estimates that are not kept are made in every sample, so each needs fewer rays."""
        shares = 1 if is_kept else settings.shading_interval
        occlusion_rays = math.ceil(settings.taps / (_TAPS_PER_RAY * shares))
        return cls(
            max(settings.far_light_rays // shares, _FEWEST_PROBE_RAYS), occlusion_rays * occluded, steadied
        )


class Light(NamedTuple):
    """What falls on each pixel of a surface buffer."""

    world: EnvironmentMaps
    direct: Texture
    occlusion: Occlusion | None
    probes: ProbeMaps | None
    reflections: TracedImage | None = None


class Illumination:
    """Holds one scene on the GPU, with all that is kept of its light between frames."""

    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self.geometry = geometry = Geometry(device, interactive)
        self.rays = RayScenePass(device, geometry)
        self._shadows = ShadowPass(device, geometry)
        self._transmittance = TransmittancePass(device, geometry)
        self._occlusion = OcclusionPass(device, geometry, self.rays)
        self._indirect = IndirectLightPass(device, geometry, self.rays)

    @property
    def bytes(self) -> int:
        parts = (self._shadows, self._transmittance, self.rays, self._occlusion, self._indirect)
        return self.geometry.bytes + sum(part.bytes for part in parts)

    def affordable(self, scene: SceneData, settings: FrameSettings) -> FrameSettings:
        """Call first in each frame. Without rays, Alchemy stands in for the ray-traced estimator."""
        self.rays.begin_frame(settings.ray_budget)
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
        needs_lamps = outputs.need_lamps(shot.outputs) or shot.traces_reflections
        lamps = [*shot.scene.lamps, *environment.suns] if needs_lamps else []
        with timing("Shadow maps"):
            shadowed = self._shadows.prepare(lamps, shot.view, settings)
            transmittance = self._transmittance.prepare(lamps, shot.view, settings)
        rasterizer = Rasterizer(self._device, self.geometry, self._query_for_nodes(shot))
        occlusion = self._occlusion.prepare(shot, rasterizer, is_wanted=blocks_ambient and shot.occluded)
        indirect = None
        if (
            blocks_ambient
            and shot.has_ambient
            and settings.uses_indirect_light
            and outputs.need_ambient(shot.outputs)
        ):
            indirect = self._indirect.prepare(shot, rasterizer, environment, may_be_stale, baked)
        else:
            self._indirect.release()
        return LightSources(environment, rasterizer, shadowed, transmittance, occlusion, indirect)

    def light(
        self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, kept: Estimates, effort: Effort
    ) -> Light:
        device, timing, world = self._device, self._device.stopwatch.timing, sources.environment.maps
        scene = self.rays.get() if isinstance(surfaces, PointBuffer) else None
        query = scene.query if scene else None
        # A transparent layer may turn up in any sample, and then has no estimates to reuse.
        if sample.is_full or kept.is_empty:
            kept.is_empty, kept.occlusion, kept.probes = False, None, None
            kept.occlusion = self._estimate_occlusion(sample, surfaces, sources, effort, query)
            if sources.indirect:
                with timing("Probes"):
                    counted = kept.occlusion and kept.occlusion.calibrated
                    kept.probes = gather_probes(
                        device, sample, surfaces, sources.indirect, counted, effort.probe_rays
                    )
        with timing("Lamps"):
            direct = draw_direct_light(
                device, sample, surfaces, sources.lamps, sources.transmittance, world, query
            )
        with timing("Lighting"):
            occlusion = kept.occlusion and self._occlusion.aligned(sample, surfaces, kept.occlusion)
        return Light(world, direct, occlusion, kept.probes and kept.probes.seen_from(sample.view))

    def _estimate_occlusion(
        self,
        sample: Sample,
        surfaces: SurfaceBuffer,
        sources: LightSources,
        effort: Effort,
        query: Binding | None,
    ) -> Occlusion | None:
        if not (sources.occlusion and effort.occlusion_rays):
            return None
        with_calibrated = bool(sources.indirect)
        # The estimators search the camera's depth buffer, so they serve only what the camera sees.
        if isinstance(surfaces, GBuffer):
            return self._occlusion.estimate(
                sample, surfaces, sources.occlusion, sources.environment.maps, steadied=effort.steadied,
                with_calibrated=with_calibrated,
            )  # fmt: skip
        assert isinstance(surfaces, PointBuffer)
        return query and self._occlusion.trace(
            sample, surfaces, query, effort.occlusion_rays, with_calibrated=with_calibrated
        )

    def _query_for_nodes(self, shot: Shot) -> Binding:
        trees = (
            tree for material in shot.scene.materials.values() for tree in (material, *material.aovs.values())
        )
        scene = self.rays.get() if any(tree.sends_rays for tree in trees) else None
        return Binding(scene.trees.inputs, (*scene.trees.flags, "RAY_QUERY")) if scene else Binding(Inputs())
