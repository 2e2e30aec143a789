"""AO textures. ``shaders/lib/occlusion_texel.glsl`` has their layout."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ...data.view import View
from ...device.drawing import Mask
from ...device.targets import TargetPool
from ...device.textures import Texture


class OcclusionMaps(NamedTuple):
    occlusion_map: Texture
    open_light_map: Texture


@dataclass(frozen=True, eq=False)
class OcclusionImage:
    textures: tuple[Texture, ...]  # AO, then the open light if it is directional
    view: View  # one pixel of it per texel
    mask: Mask  # the texels that hold a result
    stride: int = 1  # pixels to a texel

    def sibling(self, targets: TargetPool, *, is_storage: bool = False) -> Self:
        """Other textures for the same pixels."""
        return replace(
            self,
            textures=tuple(targets.acquire(self.view.size, is_storage=is_storage) for _ in self.textures),
        )

    @property
    def directional(self) -> bool:
        return len(self.textures) > 1

    @property
    def flags(self) -> list[str]:
        return ["DIRECTIONAL"] * self.directional

    @property
    def maps(self) -> OcclusionMaps:
        return OcclusionMaps(self.textures[0], self.textures[-1])
