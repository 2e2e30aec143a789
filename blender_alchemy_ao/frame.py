"""One picture in the making."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .data.sampling import sample_view
from .data.scene import Lamp, SceneData
from .data.settings import FrameSettings
from .data.view import Rect, View
from .device.drawing import Mask
from .passes.geometry.gbuffer import Settled
from .passes.lamps.shadows import Shadows
from .passes.occlusion.image import OcclusionImage
from .passes.world.environment import Environment

# A wider filter reaches past the pixels that are found to have detail.
_WIDEST_ADAPTIVE_FILTER = 2.0


@dataclass
class Frame:
    scene: SceneData
    settings: FrameSettings
    view: View
    rect: Rect  # the part of the view that is drawn
    canvas: Rect  # and the margin around it that AO looks into
    outputs: frozenset[str]
    environment: Environment
    lamps: list[tuple[Lamp, Shadows]]
    occluded: bool
    inputs: dict[str, Any]
    # A final frame of one sample needs no sums: what it shades is the result, but for the background.
    is_single: bool = False
    samples: int = 0
    surfaces: Mask = field(default_factory=Mask)  # of the latest sample
    occlusion: dict[str, OcclusionImage] = field(default_factory=dict)  # the latest estimate's stages
    settled: Settled | None = None

    @property
    def is_finished(self) -> bool:
        return self.samples >= self.settings.samples

    @cached_property
    def full_samples(self) -> int:
        """The first samples shade every pixel. The rest only refine detail, which a lens would move."""
        settings = self.settings
        # Without the blur, only more estimates can average the noise in AO.
        noisy = self.occluded and settings.blur == "NONE" and not self.environment.is_black
        if noisy or self.view.lens or settings.film.filter_size > _WIDEST_ADAPTIVE_FILTER:
            return settings.samples
        return math.ceil(settings.samples / settings.shading_interval)

    @property
    def canvas_offset(self) -> tuple[int, int]:
        return self.rect.x - self.canvas.x, self.rect.y - self.canvas.y

    def sample_view(self, index: int) -> View:
        return sample_view(self.view, index, self.settings.samples, self.settings.film.filter_size)
