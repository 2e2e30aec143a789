"""What a frame is to show, and one sample of it: all that a pass knows of the frame."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from .sampling import Pattern
from .scene import SceneData
from .settings import FrameSettings
from .traits import Traits, traits_of
from .view import Rect, View

# A wider filter reaches past the pixels that are found to have detail.
_WIDEST_ADAPTIVE_FILTER = 2.0


class TreeContext(NamedTuple):
    """What a node tree knows of the camera. The defaults serve views that are not the camera's."""

    window_plane: tuple[float, ...] = (0, 0, 1, 1)
    clip_start: float = 0
    texture_bias: float = -1
    texture_filter: tuple[float, float, float] = (0, 0, 0)  # as in shaders/nodes/interface.glsl
    dither: tuple[int, int] = (0, 1)  # as in shaders/lib/fragment.glsl


@dataclass(frozen=True)
class Shot:
    scene: SceneData
    settings: FrameSettings
    view: View
    rect: Rect  # the part of the view that is drawn
    gathered: Rect  # and the pixels around it that its light from afar depends on
    canvas: Rect  # the margin around those that the targets cover
    surroundings: Rect  # what AO looks into: the canvas, or more around a tile
    outputs: frozenset[str]
    has_ambient: bool
    occluded: bool  # whether AO is estimated
    interactive: bool
    is_tile: bool
    is_hurried: bool  # the light from afar may be that of an earlier state of the scene

    @property
    def scene_has(self) -> Traits:
        return traits_of(self.scene)

    @property
    def is_single(self) -> bool:
        """A final frame of one sample needs no sums: what it shades is the result, but for the background."""
        composed = self.scene_has.blended or self.scene_has.catchers
        return self.settings.samples == 1 and not (self.interactive or composed)

    @cached_property
    def full_samples(self) -> int:
        """The first samples shade every pixel. The rest only refine detail, which a lens would move."""
        settings = self.settings
        # Without the blur, only more estimates can average the noise in AO.
        noisy = self.occluded and self.has_ambient and settings.blur == "NONE"
        if noisy or self.view.lens or settings.film.filter_size > _WIDEST_ADAPTIVE_FILTER:
            return settings.samples
        return math.ceil(settings.samples / settings.shading_interval)

    @property
    def canvas_offset(self) -> tuple[int, int]:
        return self.rect.x - self.canvas.x, self.rect.y - self.canvas.y

    @cached_property
    def tree_context(self) -> TreeContext:
        view = self.view
        plane = (*view.corner, view.pixel[0] * view.size[0], view.pixel[1] * view.size[1])
        # Jittered samples filter textures too, so sharper mips suffice.
        return TreeContext(plane, view.near, -0.75 * math.log2(self.settings.samples))

    def sample(self, index: int) -> "Sample":
        settings = self.settings
        pattern = Pattern(settings.samples, self.full_samples, settings.film.filter_size)
        context = self.tree_context._replace(
            dither=(index, 1 << (settings.samples - 1).bit_length()),
            texture_filter=pattern.texture_filter(index),
        )
        return Sample(self, index, pattern.view(self.view, index), context)


@dataclass(frozen=True)
class Sample:
    shot: Shot
    index: int
    view: View  # the whole frame's, jittered
    tree_context: TreeContext

    @property
    def is_full(self) -> bool:
        return self.index < self.shot.full_samples
