"""One picture in the making: what the passes have made for it so far. Only the pipeline hands these on."""

from dataclasses import dataclass, field

from .data.shot import Shot
from .data.view import View
from .device.drawing import Mask
from .passes.geometry.gbuffer import Settled
from .passes.geometry.surfaces import Selection
from .passes.illumination import Sources
from .passes.output.refraction import Behind
from .passes.transparency.catcher import Catchers


@dataclass
class Frame:
    shot: Shot
    sources: Sources
    catchers: Catchers | None
    blending: bool  # whether transparent layers are looked for
    views: list[View]  # more than one where the camera moves
    samples: int = 0
    overview: Behind | None = None
    surfaces: Mask = field(default_factory=Mask)  # of the latest sample
    settled: Settled | None = None
    visible: Selection | None = None  # in the first sample

    @property
    def is_finished(self) -> bool:
        return self.samples >= self.shot.settings.samples

    @property
    def is_provisional(self) -> bool:
        """Whether its light from afar was made for an earlier state of the scene or view."""
        return bool(self.sources.far and self.sources.far.is_stale)

    def renewed(self, fresh: "Frame") -> "Frame":
        """`fresh` is this frame begun in no hurry. If its light is the same, the samples still hold."""
        old, new = self.sources.far, fresh.sources.far
        if not (old and new and old.lit is new.lit) or self.catchers:
            return fresh
        self.sources.far = new
        return self
