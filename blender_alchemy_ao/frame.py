"""One picture in the making: what the passes have made for it so far. Only the pipeline hands these on."""

from dataclasses import dataclass, field

from .data.shot import Shot
from .device.drawing import Mask
from .passes.geometry.gbuffer import Settled
from .passes.lamps.shadows import ShadowedLamp
from .passes.occlusion.stages import Stages
from .passes.world.environment import Environment


@dataclass
class Frame:
    shot: Shot
    environment: Environment
    lamps: list[ShadowedLamp]
    samples: int = 0
    surfaces: Mask = field(default_factory=Mask)  # of the latest sample
    occlusion: Stages = field(default_factory=dict)  # of the latest estimate
    settled: Settled | None = None

    @property
    def is_finished(self) -> bool:
        return self.samples >= self.shot.settings.samples
