"""Finds the light on a surface buffer, whatever filled it: AO, the lamps, and indirect light."""

from dataclasses import dataclass
from typing import NamedTuple

from ...data import outputs
from ...data.shot import Sample, Shot
from ...device.drawing import Device
from ...device.textures import Texture
from ..geometry.gbuffer import Rasterizer
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import GBuffer, SurfaceBuffer
from ..indirect.indirect_light import IndirectLight, IndirectLightPass
from ..indirect.probes import ProbeMaps, gather_probes
from ..indirect.reflections import Reflections, trace_reflections
from ..lamps.direct import draw_direct_light
from ..lamps.shadows import ShadowedLamp, ShadowPass
from ..lamps.transmittance import TransmittanceMap, TransmittancePass
from ..occlusion.node import NodeOccluders
from ..occlusion.stages import Occlusion, OcclusionPass, OcclusionSetup
from ..world.environment import Environment, EnvironmentMaps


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
    reflections: Reflections | None = None
    direct: Texture | None = None


class Effort(NamedTuple):
    """How well a surface buffer is lit."""

    probe_rays: int
    occluded: bool = True
    steadied: bool = False  # its AO is blended with that of the viewport's earlier redraws


class Light(NamedTuple):
    """What falls on each pixel of a surface buffer."""

    world: EnvironmentMaps
    direct: Texture
    occlusion: Occlusion | None
    probes: ProbeMaps | None
    reflections: Texture | None


class Illumination:
    """Holds one scene on the GPU, with all that is kept of its light between frames."""

    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self.geometry = geometry = Geometry(device, interactive)
        self._shadows = ShadowPass(device, geometry)
        self._transmittance = TransmittancePass(device, geometry)
        self._node_occluders = NodeOccluders(device, geometry)
        self._occlusion = OcclusionPass(device, geometry)
        self._indirect = IndirectLightPass(device, geometry)

    @property
    def bytes(self) -> int:
        parts = (self._shadows, self._transmittance, self._node_occluders, self._occlusion, self._indirect)
        return self.geometry.bytes + sum(part.bytes for part in parts)

    def prepare(
        self, shot: Shot, environment: Environment, *, blocks_ambient: bool = True, may_be_stale: bool = False
    ) -> LightSources:
        """Without `blocks_ambient` there is neither AO nor indirect light.

        With `may_be_stale`, the indirect light may be that of an earlier state of the scene.
        """
        timing, settings = self._device.stopwatch.timing, shot.settings
        with timing("Upload"):
            self.geometry.update(shot.scene)
        lamps = [*shot.scene.lamps, *environment.suns] if outputs.need_lamps(shot.outputs) else []
        with timing("Shadow maps"):
            shadowed = self._shadows.prepare(lamps, shot.view, settings)
            transmittance = self._transmittance.prepare(lamps, shot.view, settings)
        rasterizer = Rasterizer(self._device, self.geometry, self._node_occluders.prepare(shot))
        occlusion = self._occlusion.prepare(shot, rasterizer, is_wanted=blocks_ambient and shot.occluded)
        indirect = None
        if (
            blocks_ambient
            and shot.has_ambient
            and settings.uses_indirect_light
            and outputs.need_ambient(shot.outputs)
        ):
            indirect = self._indirect.prepare(shot, rasterizer, environment, may_be_stale)
        else:
            self._indirect.release()
        return LightSources(environment, rasterizer, shadowed, transmittance, occlusion, indirect)

    def light(
        self, sample: Sample, surfaces: SurfaceBuffer, sources: LightSources, kept: Estimates, effort: Effort
    ) -> Light:
        device, timing, world = self._device, self._device.stopwatch.timing, sources.environment.maps
        # A transparent layer may turn up in any sample, and then has no estimates to reuse.
        estimates, kept.is_empty = sample.is_full or kept.is_empty, False
        if estimates:
            kept.occlusion = kept.probes = None
        # The estimators search the camera's depth buffer, so they serve only what the camera sees.
        if estimates and sources.occlusion and effort.occluded and isinstance(surfaces, GBuffer):
            kept.occlusion = self._occlusion.estimate(
                sample, surfaces, sources.occlusion, world, steadied=effort.steadied,
                with_calibrated=bool(sources.indirect),
            )  # fmt: skip
        with timing("Lamps"):
            kept.direct = draw_direct_light(
                device, sample, surfaces, sources.lamps, sources.transmittance, world, kept.direct
            )
        if estimates and sources.indirect:
            with timing("Probes"):
                counted = kept.occlusion and kept.occlusion.calibrated
                kept.probes = gather_probes(
                    device, sample, surfaces, sources.indirect, counted, effort.probe_rays
                )
        probes = kept.probes and kept.probes.seen_from(sample.view)
        reflects = sample.shot.settings.use_reflections and sample.shot.scene_has.traced_reflections
        if probes and sources.indirect and reflects and isinstance(surfaces, GBuffer):
            with timing("Reflections"):
                kept.reflections = trace_reflections(
                    device, sample, surfaces, sources.indirect.cache, probes, kept.direct, kept.reflections
                )
        occlusion = None
        if kept.occlusion and isinstance(surfaces, GBuffer):
            with timing("Lighting"):
                occlusion = self._occlusion.aligned(sample, surfaces, kept.occlusion)
        return Light(world, kept.direct, occlusion, probes, kept.reflections and kept.reflections.smoothed)
