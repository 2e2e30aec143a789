"""Textures for images and for tables, shared while any tree uses them."""

import weakref
from collections.abc import Callable, Container, Hashable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import bpy
import gpu
import numpy as np
from bpy.types import Image
from gpu.types import GPUTexture

from ..data.scene import ImageTexture
from ..device import textures
from . import image_files
from .image_atlas import Atlas, ImageCopier

Made = TypeVar("Made", bound=ImageTexture)

_LARGEST_HALF = 65504.0
_BRIGHTEST = 1e12
_WIDEST_COPY = 8192
_RESERVED_SAMPLERS = 2  # the instance records, and the depth map


@dataclass(frozen=True, eq=False)
class TileSet(Atlas):
    problems: tuple[str, ...] = ()


class ImageCache:
    def __init__(self) -> None:
        self._textures: weakref.WeakValueDictionary[Hashable, Any] = weakref.WeakValueDictionary()

    @cached_property
    def _copier(self) -> ImageCopier:
        return ImageCopier()

    @staticmethod
    def most_textures() -> int:
        return min(gpu.capabilities.max_textures_frag_get(), 32) - _RESERVED_SAMPLERS

    def get(self, image: Image, mipmapped: bool, frame: int | None = None) -> ImageTexture | None:
        """None if the image cannot be read. The same object for as long as its pixels are the same."""
        with nullcontext() if frame is None else image_files.showing_frame(image, frame):
            if not (image.size[0] and image.has_data):
                return None
            shared = gpu.texture.from_image(image)
            # Blender makes a new texture when an image is reloaded, but paints into the one it has.
            if frame is None and not image.is_dirty:
                state: Hashable = id(shared), image_files.stamp(image)
            else:
                state = image.session_uid, image.alpha_mode, self._copier.checksum(shared)
            if not mipmapped:
                return self.computed(state, lambda: _checked(shared, image))
            return self.computed(
                (state, "atlas"),
                lambda: self._copier.atlas({0: _checked(shared, image).texture}, _is_straight(image), shared),
            )

    def tiles(self, image: Image) -> TileSet:
        settings = image.session_uid, color_space(image), image.alpha_mode, image_files.stamp(image)
        return self.computed(settings, lambda: self._read_tiles(image))

    def _read_tiles(self, image: Image) -> TileSet:
        found: dict[int, GPUTexture] = {}
        problems: dict[str, None] = {}
        for entry in image.tiles:
            number = entry.number
            with image_files.tile_image(image, entry) as tile:
                if tile is None:
                    problems[f'cannot read tile {number}, "{image_files.tile_path(image, number)}"'] = None
                    continue
                texture = _checked(gpu.texture.from_image(tile), tile).texture
                if color_space(tile) == "sRGB" and is_data(image):
                    texture = self._copier.as_stored(texture)
                elif color_space(tile) != color_space(image) and not is_data(image):
                    problems[f"shows its tiles as {color_space(tile)} in the viewport"] = None
                found[number - image_files.FIRST_TILE] = texture
        if not found:
            return TileSet(textures.from_array(np.zeros((1, 1, 4))), problems=tuple(problems))
        return TileSet(**vars(self._copier.atlas(found, _is_straight(image))), problems=tuple(problems))

    def painted(self, used: Container[int]) -> dict[int, Hashable]:
        """The state of each image with unsaved changes. Painting sends no update to tell of it."""
        return {
            image.session_uid: self._copier.checksum(gpu.texture.from_image(image))
            for image in bpy.data.images
            if image.session_uid in used and image.is_dirty and image.source in ("FILE", "GENERATED")
        }

    def table(self, rows: np.ndarray) -> ImageTexture:
        return self.computed(rows.tobytes(), lambda: ImageTexture(textures.from_array(np.nan_to_num(rows))))

    def computed(self, key: Hashable, make: Callable[[], Made]) -> Made:
        found = self._textures.get(key)
        if found is None:
            found = self._textures[key] = make()
        return found


def color_space(image: Image) -> str:
    return image.colorspace_settings.name if image.colorspace_settings else ""


def is_data(image: Image) -> bool:
    return bool(image.colorspace_settings and image.colorspace_settings.is_data)


def _is_straight(image: Image) -> bool:
    return image.alpha_mode == "STRAIGHT" and not is_data(image)


def from_pixels(pixels: np.ndarray, original: GPUTexture | None = None) -> ImageTexture:
    """A texture of our own, free of NaN, negative and infinite texels, halved until it is small enough."""
    np.nan_to_num(pixels, copy=False, posinf=0, neginf=0)
    np.clip(pixels, 0, _BRIGHTEST, out=pixels)
    while max(pixels.shape[:2]) > min(_WIDEST_COPY, textures.max_size()):
        for axis in (0, 1):
            pairs = pixels.shape[axis] // 2 * 2
            if pairs:
                halves = [pixels[(slice(None),) * axis + (slice(start, pairs, 2),)] for start in (0, 1)]
                pixels = (halves[0] + halves[1]) / 2
    return ImageTexture(textures.from_array(pixels), original)


def pixels_of(image: Image) -> np.ndarray:
    width, height = image.size
    pixels = np.empty(width * height * image.channels, np.float32)
    image.pixels.foreach_get(pixels)  # type: ignore[attr-defined]
    return pixels.reshape(height, width, -1)


def _checked(shared: GPUTexture, image: Image) -> ImageTexture:
    """Blender's own texture, unless its mips would spread a bad texel or its half floats overflow."""
    if not image.is_float:
        return ImageTexture(shared)
    pixels = pixels_of(image)
    brightest = _LARGEST_HALF if "16F" in shared.format else _BRIGHTEST
    # Compression leaves many HDRIs with slightly negative texels, which do no harm.
    darkest = -brightest if is_data(image) else -0.1
    if darkest <= pixels.min() and pixels.max() <= brightest:
        return ImageTexture(shared)
    if pixels.shape[2] < 4:
        color = np.broadcast_to(pixels, (*pixels.shape[:2], 3))
        pixels = np.concatenate([color, np.ones_like(pixels[..., :1])], axis=2)
    elif image.alpha_mode == "STRAIGHT":
        # As in Blender's texture.
        np.divide(pixels[..., :3], pixels[..., 3:], out=pixels[..., :3], where=pixels[..., 3:] > 0)
    return from_pixels(pixels, shared)
