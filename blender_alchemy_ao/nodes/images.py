"""Textures for images and for tables, shared while any tree uses them."""

import weakref
from collections.abc import Callable, Container, Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import bpy
import gpu
import numpy as np

from ..data.scene import ImageTexture
from ..device import textures
from ..device.handover import gpu_step
from .image_atlas import Area, AtlasLayout, ImageCopier
from .image_pixels import cleaned_texture

_RESERVED_SAMPLERS = 2  # the instance records, and the depth map
# Of the last scene's images, this much is kept for the next render, which need not decode them again.
_MOST_KEPT_BYTES = 1 << 30


@dataclass(frozen=True, eq=False, kw_only=True)
class Atlas(ImageTexture):
    """One state of an image, at one size."""

    key: Hashable  # the same for all sizes
    name: str
    frame: int | None
    layout: AtlasLayout
    halvings: int | None  # None if the image was only measured, and `texture` is a placeholder
    areas: dict[int, Area]  # of each tile's largest level
    is_float: bool  # as Blender decodes it
    is_reduced: bool  # before any halving, since it was too large for one texture
    problems: tuple[str, ...]

    @cached_property
    def bytes(self) -> int:
        return 0 if self.halvings is None else self.layout.bytes(self.halvings)


class ImageCache:
    def __init__(self) -> None:
        self._textures: weakref.WeakValueDictionary[Hashable, ImageTexture] = weakref.WeakValueDictionary()
        self.atlases: weakref.WeakValueDictionary[Hashable, Atlas] = weakref.WeakValueDictionary()
        self._kept: list[Atlas] = []

    @cached_property
    def copier(self) -> ImageCopier:
        return ImageCopier()

    @staticmethod
    def most_textures() -> int:
        return min(gpu.capabilities.max_textures_frag_get(), 32) - _RESERVED_SAMPLERS

    def keep(self, atlases: Iterable[Atlas]) -> None:
        """Hold on to as many of these as is reasonable, in place of those kept before."""
        self._kept, room = [], _MOST_KEPT_BYTES
        for atlas in atlases:
            if atlas.bytes <= room:
                self._kept.append(atlas)
                room -= atlas.bytes

    @gpu_step
    def painted(self, used: Container[int]) -> dict[int, Hashable]:
        """The state of each image with unsaved changes. Painting sends no update to tell of it."""
        return {
            image.session_uid: self.copier.checksum(gpu.texture.from_image(image))
            for image in bpy.data.images
            if image.session_uid in used and image.is_dirty and image.source in ("FILE", "GENERATED")
        }

    def table(self, rows: np.ndarray) -> ImageTexture:
        return self.computed(rows.tobytes(), lambda: ImageTexture(textures.from_array(np.nan_to_num(rows))))

    def computed(self, key: Hashable, make: Callable[[], ImageTexture]) -> ImageTexture:
        found = self._textures.get(key)
        if found is None:
            found = self._textures[key] = make()
        return found


def from_pixels(pixels: np.ndarray) -> ImageTexture:
    return ImageTexture(cleaned_texture(pixels))
