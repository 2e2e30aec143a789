"""The maps of an image of paths. ``shaders/paths/path.glsl`` has their layout."""

from typing import NamedTuple, Self

from ...data.view import Rect
from ...device import drawing, textures
from ...device.textures import Texture
from ..geometry.coverage import coverage_of, mask_of


class PathState(NamedTuple):
    """In the order of ``shaders/paths/outputs.glsl``."""

    origin_map: Texture
    direction_map: Texture
    throughput_map: Texture
    history_map: Texture
    weight_map: Texture  # zero where there is no path

    @classmethod
    def acquire(cls, device: drawing.Device, size: tuple[int, int]) -> Self:
        layouts = ("RGBA32F", "RGBA32F", "RGBA32F", "RGBA32UI", "R32F")
        state = cls(*(device.targets.acquire(size, layout) for layout in layouts))
        drawing.wipe([state.weight_map])
        return state

    @property
    def size(self) -> tuple[int, int]:
        return self.weight_map.width, self.weight_map.height

    def living(self, device: drawing.Device, within: Rect) -> drawing.Mask | None:
        """None once all have ended."""
        pixels, area, _ = coverage_of(device, self.weight_map, within)
        if not pixels:
            return None
        return mask_of(device, self.weight_map, area, device.targets.acquire(self.size, textures.DEPTH))
