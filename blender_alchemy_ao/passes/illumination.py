"""The passes that find the light on a G-buffer: of opaque surfaces, a transparent layer or catchers."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..data.shot import Sample, Shot
from ..device.drawing import Device
from ..device.textures import Targets, Texture
from .geometry.gbuffer import GBuffer, GBufferPass
from .geometry.surfaces import Geometry
from .lamps.direct import LampPass
from .lamps.shadows import ShadowedLamp, ShadowPass
from .lamps.veils import Veil, VeilPass
from .occlusion.stages import OcclusionStages, Stages
from .output import kinds
from .output.shading import Light
from .world.environment import Environment


@dataclass
class Sources:
    """What a frame's samples share of their light."""

    environment: Environment
    lamps: list[ShadowedLamp]
    veils: list[Veil | None]  # of each lamp
    occlusion: dict[str, Stages] = field(default_factory=dict)  # the latest estimate, by G-buffer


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

    @property
    def bytes(self) -> int:
        return sum(part.bytes for part in (self._shadows, self._veils, self.geometry, self._occlusion))

    def prepare(self, shot: Shot, environment: Environment) -> Sources:
        timing = self._device.stopwatch.timing
        with timing("Upload"):
            self.geometry.update(shot.scene)
        lamps = [*shot.scene.lamps, *environment.suns] if kinds.need_lamps(shot.outputs) else []
        with timing("Shadow maps"):
            shadowed = self._shadows.prepare(lamps, shot.view, shot.settings)
            veils = self._veils.prepare(lamps, shot.view, shot.settings)
        self._occlusion.prepare(shot)
        return Sources(environment, shadowed, veils)

    def light(self, sample: Sample, gbuffer: GBuffer, sources: Sources) -> Light:
        """Lasts until the next call for a G-buffer of that name."""
        timing, world = self._device.stopwatch.timing, sources.environment.maps
        with _targets_apart(self._device, gbuffer.name):
            if sample.is_full and sample.shot.occluded:
                sources.occlusion[gbuffer.name] = self._occlusion.estimate(sample, gbuffer, world)
            with timing("Lamps"):
                direct = self._lamps.draw(sample, gbuffer, sources.lamps, sources.veils, world)
            with timing("Lighting"):
                shown = kinds.occlusion_stages(sample.shot.outputs)
                stages = sources.occlusion.get(gbuffer.name, {})
                occlusion = self._occlusion.aligned(sample, gbuffer, stages, shown)
        return Light(world, direct, occlusion)


class _Prefixed(Targets):
    def __init__(self, whole: Targets, prefix: str) -> None:
        super().__init__()
        self._whole, self._prefix = whole, prefix

    def get(self, name: str, size: tuple[int, int], layout: str = "RGBA32F") -> Texture:
        return self._whole.get(self._prefix + name, size, layout)


@contextmanager
def _targets_apart(device: Device, prefix: str) -> Iterator[None]:
    """Passes name their targets plainly, and one G-buffer's results must not overwrite another's."""
    whole = device.targets
    device.targets = _Prefixed(whole, prefix) if prefix else whole
    try:
        yield
    finally:
        device.targets = whole
