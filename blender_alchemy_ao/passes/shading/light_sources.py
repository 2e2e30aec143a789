"""What a frame's samples share of their light, and what each surface buffer keeps between them."""

from dataclasses import dataclass

from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ..geometry.gbuffer import Rasterizer
from ..geometry.media_atlas import Media
from ..indirect.indirect_light import IndirectLight
from ..indirect.probes import ProbeMaps, Probes
from ..lamps.scattering import Entering
from ..lamps.shadows import ShadowedLamp
from ..lamps.transmittance import TransmittanceMap
from ..occlusion.stages import Occlusion, OcclusionPass, OcclusionSetup
from ..rays.ray_scene import RayScenePass
from ..world.environment import Environment


@dataclass(frozen=True)
class LightSources:
    """What a frame's samples share of their light."""

    device: Device
    rays: RayScenePass
    occlusion_pass: OcclusionPass
    environment: Environment
    rasterizer: Rasterizer
    lamps: list[ShadowedLamp]
    transmittance: list[TransmittanceMap | None]  # of each lamp
    occlusion: OcclusionSetup | None
    indirect: IndirectLight | None
    media: Media | None
    fog: Inputs | None

    @property
    def query(self) -> Binding | None:
        """Asking for it builds the trees."""
        scene = self.rays.get()
        return scene.query if scene else None


@dataclass
class Estimates:
    """The costly light of one surface buffer, which the partial samples reuse. It starts out empty."""

    is_empty: bool = True
    occlusion: Occlusion | None = None
    probes: ProbeMaps | None = None
    gathering: Probes | None = None  # in the viewport, where each full sample adds rays
    entering: Entering | None = None
