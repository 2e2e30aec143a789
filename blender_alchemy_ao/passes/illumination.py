"""The passes that find the light on a G-buffer: of opaque surfaces, a transparent layer or catchers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ..data.shot import Sample, Shot
from ..device.drawing import Device
from ..device.inputs import Inputs
from ..device.textures import Targets, Texture
from .geometry.gbuffer import GBuffer, GBufferPass
from .geometry.surfaces import Geometry
from .indirect.far_light import FarLight, FarLightPass, Gathered
from .indirect.probes import ProbeMaps
from .lamps.direct import LampPass
from .lamps.shadows import ShadowedLamp, ShadowPass
from .lamps.veils import Veil, VeilPass
from .occlusion.estimate import RAW_TARGET
from .occlusion.image import OcclusionImage
from .occlusion.stages import OcclusionStages, Stages, usual_stage
from .output import kinds
from .output.shading import Light
from .transparency.sight import Sight
from .world.environment import Environment


@dataclass
class Sources:
    """What a frame's samples share of their light."""

    environment: Environment
    lamps: list[ShadowedLamp]
    veils: list[Veil | None]  # of each lamp
    far: FarLight | None
    probes: dict[str, ProbeMaps] = field(default_factory=dict)  # of the latest full sample, by G-buffer
    occlusion: dict[str, Stages] = field(default_factory=dict)  # the latest estimate, by G-buffer
    lit: set[str] = field(default_factory=set)  # the G-buffers so far


class Illumination:
    """Holds one scene on the GPU, with all that is kept of its light between frames."""

    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self.geometry = geometry = Geometry(device, interactive)
        self.gbuffer = GBufferPass(device, geometry, interactive)
        self._shadows = ShadowPass(device, geometry)
        self._veils = VeilPass(device, geometry)
        self._occlusion = OcclusionStages(device, geometry, self.gbuffer)
        self._lamps = LampPass(device)
        self._far = FarLightPass(device, geometry, self.gbuffer)

    @property
    def bytes(self) -> int:
        return sum(
            part.bytes for part in (self._shadows, self._veils, self.geometry, self._occlusion, self._far)
        )

    def prepare(self, shot: Shot, environment: Environment) -> Sources:
        timing = self._device.stopwatch.timing
        with timing("Upload"):
            self.geometry.update(shot.scene)
        lamps = [*shot.scene.lamps, *environment.suns] if kinds.need_lamps(shot.outputs) else []
        with timing("Shadow maps"):
            shadowed = self._shadows.prepare(lamps, shot.view, shot.settings)
            veils = self._veils.prepare(lamps, shot.view, shot.settings)
        self._occlusion.prepare(shot)
        wanted = shot.has_ambient and shot.settings.uses_far_light and kinds.need_ambient(shot.outputs)
        return Sources(environment, shadowed, veils, self._far.prepare(shot, environment, wanted))

    def light(self, sample: Sample, gbuffer: GBuffer, sources: Sources) -> Light:
        """Lasts until the next call for a G-buffer of that name."""
        timing, world = self._device.stopwatch.timing, sources.environment.maps
        with _targets_apart(self._device, gbuffer.name):
            # A transparent layer may turn up in any sample, and then has no earlier light to reuse.
            is_first = gbuffer.name not in sources.lit or gbuffer.name == "layer "
            sources.lit.add(gbuffer.name)
            if (sample.is_full or is_first) and sample.shot.occluded:
                sources.occlusion[gbuffer.name] = self._estimate_occlusion(sample, gbuffer, sources)
            stages = sources.occlusion.get(gbuffer.name, {})
            with timing("Lamps"):
                direct = self._lamps.draw(sample, gbuffer, sources.lamps, sources.veils, world)
            far = self._gather(
                sample, gbuffer, sources, direct, stages.get(usual_stage(sample.shot.settings)), is_first
            )
            with timing("Lighting"):
                shown = kinds.occlusion_stages(sample.shot.outputs)
                shown |= {usual_stage(sample.shot.settings)} if far else set()
                occlusion = self._occlusion.aligned(sample, gbuffer, stages, shown)
        return Light(world, direct, occlusion, far)

    def finish(self) -> None:
        """No more samples will be lit."""
        self._device.targets.give_up(RAW_TARGET)

    def _estimate_occlusion(self, sample: Sample, gbuffer: GBuffer, sources: Sources) -> Stages:
        shot, world = sample.shot, sources.environment.maps
        stages = self._occlusion.estimate(sample, gbuffer, world)
        if sources.far and (usual := usual_stage(shot.settings)) not in stages:
            settings = replace(shot.settings.with_usual_shape(), use_temporal=False)
            with _targets_apart(self._device, "usual "):
                plain = replace(sample, shot=replace(shot, settings=settings))
                stages[usual] = self._occlusion.estimate(plain, gbuffer, world)["AO"]
        return stages

    def _gather(
        self,
        sample: Sample,
        gbuffer: GBuffer,
        sources: Sources,
        direct: Texture,
        usual: OcclusionImage | None,
        is_first: bool,
    ) -> Gathered | None:
        if sources.far is None:
            return None
        if sample.is_full or is_first:
            sources.probes[gbuffer.name] = self._far.gather(sample, gbuffer, sources.far, usual)
        probes = sources.probes[gbuffer.name].seen_from(gbuffer.view)
        return self._far.reflect(sample, gbuffer, sources.far, probes, direct, is_first)

    def lamps_through_glass(self, sample: Sample, sight: Sight, sources: Sources) -> Texture | None:
        with self._device.stopwatch.timing("Lamps"):
            return self._lamps.draw_through_glass(sample, sight.front, Inputs(sight.maps), sources.lamps)


class _Prefixed(Targets):
    def __init__(self, whole: Targets, prefix: str) -> None:
        super().__init__()
        self._whole, self._prefix = whole, prefix

    def get(
        self, name: str, size: tuple[int, int], layout: str = "RGBA32F", is_storage: bool = False
    ) -> Texture:
        return self._whole.get(self._prefix + name, size, layout, is_storage)

    def give_up(self, *names: str) -> None:
        self._whole.give_up(*(self._prefix + name for name in names))


@contextmanager
def _targets_apart(device: Device, prefix: str) -> Iterator[None]:
    """Passes name their targets plainly, and one G-buffer's results must not overwrite another's."""
    whole = device.targets
    device.targets = _Prefixed(whole, prefix) if prefix else whole
    try:
        yield
    finally:
        device.targets = whole
