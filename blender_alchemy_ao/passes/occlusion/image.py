"""AO textures. ``shaders/lib/occlusion_texel.glsl`` has their layout."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from ...data.view import View
from ...device.drawing import Mask
from ...device.textures import Targets, Texture


class OcclusionMaps(NamedTuple):
    occlusion_map: Texture
    open_light_map: Texture


@dataclass(frozen=True)
class OcclusionImage:
    textures: tuple[Texture, ...]  # AO, then the open light if it is directional
    view: View  # one pixel of it per texel
    mask: Mask  # the texels that hold a result

    @classmethod
    def allocate(
        cls, targets: Targets, name: str, view: View, mask: Mask, directional: bool, is_storage: bool = False
    ) -> Self:
        names = (name, f"{name} light") if directional else (name,)
        return cls(tuple(targets.get(item, view.size, is_storage=is_storage) for item in names), view, mask)

    def sibling(self, targets: Targets, name: str, is_storage: bool = False) -> Self:
        """Other textures for the same pixels."""
        return replace(
            self,
            textures=self.allocate(
                targets, name, self.view, self.mask, self.directional, is_storage
            ).textures,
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
