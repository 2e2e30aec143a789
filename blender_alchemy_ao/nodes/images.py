"""Textures for images and for tables, shared while any tree uses them."""

import weakref
import zlib
from collections.abc import Callable, Hashable
from typing import Any

import bpy
import gpu
import numpy as np

from ..data.scene import ImageTexture
from ..device import textures

_LARGEST_HALF = 65504.0
_BRIGHTEST = 1e12
_WIDEST_COPY = 8192
_RESERVED_SAMPLERS = 2  # the instance records, and the depth map


class ImageCache:
    def __init__(self) -> None:
        self._textures: weakref.WeakValueDictionary[Hashable, ImageTexture] = weakref.WeakValueDictionary()

    @staticmethod
    def most_textures() -> int:
        return min(gpu.capabilities.max_textures_frag_get(), 32) - _RESERVED_SAMPLERS

    @staticmethod
    def path_of(image: Any) -> str:
        return bpy.path.abspath(image.filepath, library=image.library) or image.name

    def get(self, image: Any) -> ImageTexture | None:
        """None if the image cannot be read. The same object for as long as its pixels are the same."""
        if not (image.size[0] and image.has_data):
            return None
        shared = gpu.texture.from_image(image)
        # Blender makes a new texture when an image is reloaded, but paints into the one it has.
        if not image.is_float:
            return (
                ImageTexture(shared)
                if image.is_dirty
                else self.computed(id(shared), lambda: ImageTexture(shared))
            )
        if not image.is_dirty:
            return self.computed(id(shared), lambda: _checked(shared, pixels_of(image), image))
        pixels = pixels_of(image)
        return self.computed((id(shared), zlib.crc32(pixels.data)), lambda: _checked(shared, pixels, image))

    def table(self, rows: np.ndarray) -> ImageTexture:
        return self.computed(rows.tobytes(), lambda: ImageTexture(textures.from_array(np.nan_to_num(rows))))

    def computed(self, key: Hashable, make: Callable[[], ImageTexture]) -> ImageTexture:
        found = self._textures.get(key)
        if found is None:
            found = self._textures[key] = make()
        return found


def from_pixels(pixels: np.ndarray, original: Any = None) -> ImageTexture:
    """A texture of our own, free of NaN, negative and infinite texels, halved until it is small enough."""
    np.nan_to_num(pixels, copy=False, posinf=0, neginf=0)
    np.clip(pixels, 0, _BRIGHTEST, out=pixels)
    while max(pixels.shape[:2]) > min(_WIDEST_COPY, textures.max_size()):
        for axis in (0, 1):
            pairs = pixels.shape[axis] // 2 * 2
            if pairs:
                halves = [pixels[(slice(None),) * axis + (slice(start, pairs, 2),)] for start in (0, 1)]
                pixels = (halves[0] + halves[1]) / 2
    return ImageTexture(textures.from_array(pixels), is_copy=True, original=original)


def pixels_of(image: Any) -> np.ndarray:
    width, height = image.size
    pixels = np.empty(width * height * image.channels, np.float32)
    image.pixels.foreach_get(pixels)
    return pixels.reshape(height, width, -1)


def _checked(shared: Any, pixels: np.ndarray, image: Any) -> ImageTexture:
    """Blender's own texture, unless its mips would spread a bad texel or its half floats overflow."""
    brightest = _LARGEST_HALF if "16F" in shared.format else _BRIGHTEST
    # Compression leaves many HDRIs with slightly negative texels, which do no harm.
    darkest = -brightest if image.colorspace_settings.is_data else -0.1
    if darkest <= pixels.min() and pixels.max() <= brightest:
        return ImageTexture(shared)
    if pixels.shape[2] < 4:
        color = np.broadcast_to(pixels, (*pixels.shape[:2], 3))
        pixels = np.concatenate([color, np.ones_like(pixels[..., :1])], axis=2)
    elif image.alpha_mode == "STRAIGHT":
        # As in Blender's texture.
        np.divide(pixels[..., :3], pixels[..., 3:], out=pixels[..., :3], where=pixels[..., 3:] > 0)
    return from_pixels(pixels, shared)
