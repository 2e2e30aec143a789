"""What a frame is to show, and one sample of it: all that a pass knows of the frame."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

from .outputs import Output, need_ambient
from .sampling import Pattern
from .scene import SceneData
from .settings import FrameSettings
from .traits import Traits, traits_of
from .view import Rect, View

# A wider pixel filter reaches past the pixels that are found to need more samples.
_WIDEST_ADAPTIVE_FILTER = 2.0


class CameraInputs(NamedTuple):
    """What a node tree knows of the camera. The defaults serve views that are not the camera's."""

    window_plane: tuple[float, ...] = (0, 0, 1, 1)
    clip_start: float = 0
    texture_bias: float = -1  # in mip levels
    texture_filter: tuple[float, float, float] = (0, 0, 0)  # see `Pattern.texture_filter`
    dither: tuple[int, int] = (0, 1)  # the sample, and their number rounded up to a power of two
    path_bias: float = 1  # how much of its accuracy a rough lobe's ray gives up for less grain
    filter_glossy: float = 0

    def undithered(self) -> Self:
        """A surface then counts wherever it is at least half opaque."""
        return self._replace(dither=(0, 0))


class Areas(NamedTuple):
    """Rectangles of the view's pixels, each within the next."""

    shown: Rect  # the part that is delivered: the frame, a render region or a tile
    probed: Rect  # and the pixels around it that its indirect light depends on
    canvas: Rect  # what the targets cover
    surroundings: Rect  # what AO looks into: the canvas, or more around a tile

    @property
    def canvas_offset(self) -> tuple[int, int]:
        return self.shown.x - self.canvas.x, self.shown.y - self.canvas.y


@dataclass(frozen=True, kw_only=True)
class Shot:
    scene: SceneData
    settings: FrameSettings
    view: View
    areas: Areas
    outputs: tuple[Output, ...]
    has_ambient: bool
    occluded: bool  # whether AO is estimated
    interactive: bool
    is_tile: bool
    moves: bool  # whether each sample sees the scene at a time of its own

    @property
    def scene_has(self) -> Traits:
        return traits_of(self.scene)

    @property
    def traces_reflections(self) -> bool:
        wants = self.settings.use_reflections and need_ambient(self.outputs)
        return wants and self.scene_has.traced_reflections

    @property
    def is_single(self) -> bool:
        """A final frame of one sample needs no sums: what it shades is the result, but for the background."""
        composed = self.scene_has.blended or self.scene_has.catchers or self.scene.has_media
        return self.settings.samples == 1 and not (self.interactive or composed or self.settings.is_exact)

    @cached_property
    def full_samples(self) -> int:
        """The first samples are full: they shade every pixel, and estimate AO and indirect light.

        The others are partial: they reuse those estimates, and shade only pixels that have not converged.
        """
        settings = self.settings
        # Without the blur, only more estimates can average the noise in AO.
        noisy = self.occluded and self.has_ambient and settings.blur == "NONE"
        edges_move = self.moves or self.view.lens or settings.film.filter_size > _WIDEST_ADAPTIVE_FILTER
        if noisy or edges_move:
            return settings.samples
        return math.ceil(settings.samples / settings.shading_interval)

    @property
    def is_still(self) -> bool:
        """Whether all samples see the same surfaces, but for their jitter."""
        return not (self.moves or self.view.lens)

    @property
    def light_rounds(self) -> int:
        """How many estimates' worth of rays the indirect light gets."""
        return math.ceil(self.settings.samples / self.settings.shading_interval)

    @property
    def has_partial_samples(self) -> bool:
        return self.full_samples < self.settings.samples

    @cached_property
    def camera_inputs(self) -> CameraInputs:
        view = self.view
        plane = (*view.corner, view.pixel[0] * view.size[0], view.pixel[1] * view.size[1])
        # Jittered samples filter textures too, so sharper mips suffice.
        texture_bias = -0.75 * math.log2(self.settings.samples)
        return CameraInputs(
            plane,
            view.near,
            texture_bias,
            path_bias=1 / self.light_rounds,
            filter_glossy=self.settings.film.filter_glossy,
        )

    def sample(self, index: int) -> "Sample":
        settings = self.settings
        pattern = Pattern(settings.samples, self.full_samples, settings.film.filter_size)
        inputs = self.camera_inputs._replace(
            dither=(index, 1 << (settings.samples - 1).bit_length()),
            texture_filter=pattern.texture_filter(index),
        )
        return Sample(self, index, pattern.view(self.view, index), inputs)


@dataclass(frozen=True)
class Sample:
    shot: Shot
    index: int
    view: View  # the whole frame's, jittered
    camera_inputs: CameraInputs

    @property
    def is_full(self) -> bool:
        return self.index < self.shot.full_samples

    def undithered(self) -> Self:
        return replace(self, camera_inputs=self.camera_inputs.undithered())
