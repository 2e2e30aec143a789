"""One picture in the making: what the passes have made for it so far. Only the pipeline hands these on."""

from dataclasses import dataclass, field

from .data.shot import Shot
from .device.drawing import Mask
from .passes.geometry.gbuffer import Settled
from .passes.illumination import Sources
from .passes.transparency.catcher import Catchers


@dataclass
class Frame:
    shot: Shot
    sources: Sources
    catchers: Catchers | None
    blending: bool  # whether transparent layers are looked for
    samples: int = 0
    surfaces: Mask = field(default_factory=Mask)  # of the latest sample
    settled: Settled | None = None

    @property
    def is_finished(self) -> bool:
        return self.samples >= self.shot.settings.samples
