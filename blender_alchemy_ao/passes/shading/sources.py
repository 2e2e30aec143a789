"""What a frame's samples share of their light, and what is kept of one scene between frames to make it."""

from dataclasses import replace
from functools import partial

from ...data import outputs
from ...data.scene import SceneData
from ...data.settings import FrameSettings
from ...data.shot import Shot
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ..geometry.gbuffer import Rasterizer
from ..geometry.media import MediaPass
from ..geometry.scene_drawing import Geometry
from ..indirect.indirect_light import BakedSurfaces, IndirectLightPass
from ..lamps.shadows import ShadowPass
from ..lamps.transmittance import TransmittancePass
from ..lights.lights import LightPass
from ..occlusion.stages import OcclusionPass
from ..rays.ray_scene import RayScenePass
from ..volumes.fog import FogPass
from ..volumes.traced_light import FogLights
from ..world.environment import Environment
from .lamp_light import stage_light, vertex_light
from .light_sources import LightSources


class SourcePass:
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
        sources = LightSources(
            self._device, self.rays, self._occlusion, environment, rasterizer, shadowed, transmittance,
            occlusion, None, media, fog,
        )  # fmt: skip
        rasterizer = replace(rasterizer, light_stage=partial(stage_light, sources=sources))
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
        lamp_light = partial(vertex_light, shot.sample(0), sources=sources)
        indirect = self._indirect.prepare(
            shot, sources.environment, sources.media, lamp_light, rounds, may_be_stale, baked
        )
        return replace(sources, indirect=indirect)

    def _query_for_nodes(self, shot: Shot) -> Binding:
        trees = (
            tree for material in shot.scene.materials.values() for tree in (material, *material.aovs.values())
        )
        scene = self.rays.get() if any(tree.sends_rays for tree in trees) else None
        return Binding(scene.trees.inputs, (*scene.trees.flags, "RAY_QUERY")) if scene else Binding(Inputs())
