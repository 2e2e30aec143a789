"""Where paths start: one lobe of the camera's surfaces, in a window of their buffer."""

from typing import NamedTuple

from ...data.constants import GOLDEN_RATIO
from ...data.sampling import radical_inverse, sequence_point
from ...data.shot import Sample
from ...data.view import Rect
from ...device.inputs import Inputs
from ..geometry.surface_buffer import GBuffer

# Windows grow to a multiple of this, so that the next frame can have the same targets.
_SIZE_STEP = 64
_LOST_TAIL = 0.1


class _Noise(NamedTuple):
    frame_offset: tuple[int, int]
    sequence: tuple[float, float, float]
    film_roughness: float
    lost_tail: float


class PathSource(NamedTuple):
    """The paths' targets cover only the window, since they are many and mirrors are mostly small."""

    sample: Sample
    gbuffer: GBuffer
    flags: list[str]  # for ``shaders/specular/lobe.glsl``
    window: Rect  # in the buffer's pixels

    @property
    def size(self) -> tuple[int, int]:
        return self.window.size

    @property
    def rect(self) -> Rect:
        """The window in the frame's pixels."""
        return self.window.moved(*self.gbuffer.rect[:2])

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.gbuffer.inputs, corner=self.window[:2])

    def in_window(self, area: Rect) -> Rect:
        """An area of the buffer, in the targets' pixels."""
        return area.within(self.window).moved(-self.window.x, -self.window.y)

    def noise(self, turn: int = 0) -> Inputs:
        """For ``shaders/specular/scattering.glsl``. Each `turn` chooses among branches in its own way."""
        index, film = self.sample.index, self.sample.shot.settings.film
        choice = (0.125 + 0.25 * radical_inverse(index) + turn * GOLDEN_RATIO) % 1
        tail = _LOST_TAIL * self.sample.camera_inputs.path_bias
        return Inputs(_Noise(self.rect[:2], (*sequence_point(index), choice), film.glass_roughness, tail))


def window_around(area: Rect) -> Rect:
    return Rect(area.x, area.y, *(side + -side % _SIZE_STEP for side in area.size))
