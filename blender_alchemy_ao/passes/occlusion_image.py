"""AO textures, and where they lie in the frame. ``shaders/lib/occlusion_texel.glsl`` has their layout."""

from dataclasses import dataclass, replace
from typing import Any, Self

from ..device.textures import Targets, Texture
from ..view import Rect, View


@dataclass(frozen=True)
class OcclusionImage:
    textures: tuple[Texture, ...]  # AO, then the open light if it is directional
    view: View  # one pixel of it per texel
    rect: Rect  # in the frame's pixels

    @classmethod
    def allocate(cls, targets: Targets, name: str, view: View, rect: Rect, directional: bool) -> Self:
        names = (name, f"{name} light") if directional else (name,)
        return cls(tuple(targets.get(item, view.size) for item in names), view, rect)

    def sibling(self, targets: Targets, name: str) -> Self:
        """Other textures for the same pixels."""
        return replace(self, textures=self.allocate(targets, name, self.view, self.rect, self.directional).textures)

    @property
    def directional(self) -> bool:
        return len(self.textures) > 1

    @property
    def flags(self) -> list[str]:
        return ["DIRECTIONAL"] * self.directional

    @property
    def inputs(self) -> dict[str, Any]:
        return {"occlusion_map": self.textures[0], "open_light_map": self.textures[-1]}

    def offset_of(self, window: Rect) -> tuple[int, int]:
        return window.x - self.rect.x, window.y - self.rect.y
