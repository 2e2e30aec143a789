"""Turns Blender's decoded pixels into a texture that is safe to filter."""

import gpu
import numpy as np
from bpy.types import Image
from gpu.types import GPUTexture

from ..device import textures
from ..device.handover import freed_in_a_context

_LARGEST_HALF = 65504.0
_BRIGHTEST = 1e12
_WIDEST_COPY = 8192


def color_space(image: Image) -> str:
    return image.colorspace_settings.name if image.colorspace_settings else ""


def is_data(image: Image) -> bool:
    return bool(image.colorspace_settings and image.colorspace_settings.is_data)


def pixels_of(image: Image) -> np.ndarray:
    width, height = image.size
    pixels = np.empty(width * height * image.channels, np.float32)
    image.pixels.foreach_get(pixels)  # type: ignore[attr-defined]
    return pixels.reshape(height, width, -1)


def cleaned_texture(pixels: np.ndarray) -> GPUTexture:
    """A texture of our own, free of NaN, negative and infinite texels, halved until it is small enough."""
    np.nan_to_num(pixels, copy=False, posinf=0, neginf=0)
    np.clip(pixels, 0, _BRIGHTEST, out=pixels)
    while max(pixels.shape[:2]) > min(_WIDEST_COPY, textures.max_size()):
        for axis in (0, 1):
            pairs = pixels.shape[axis] // 2 * 2
            if pairs:
                halves = [pixels[(slice(None),) * axis + (slice(start, pairs, 2),)] for start in (0, 1)]
                pixels = (halves[0] + halves[1]) / 2
    return textures.from_array(pixels)


def texture_of(image: Image) -> GPUTexture:
    """Blender's own texture, unless filtering would spread a bad texel or its half floats overflow."""
    shared = freed_in_a_context(gpu.texture.from_image(image))
    if not image.is_float:
        return shared
    pixels = pixels_of(image)
    brightest = _LARGEST_HALF if "16F" in shared.format else _BRIGHTEST
    # Compression leaves many HDRIs with slightly negative texels, which do no harm.
    darkest = -brightest if is_data(image) else -0.1
    if darkest <= pixels.min() and pixels.max() <= brightest:
        return shared
    if pixels.shape[2] < 4:
        color = np.broadcast_to(pixels, (*pixels.shape[:2], 3))
        pixels = np.concatenate([color, np.ones_like(pixels[..., :1])], axis=2)
    elif image.alpha_mode == "STRAIGHT":
        # As in Blender's texture.
        np.divide(pixels[..., :3], pixels[..., 3:], out=pixels[..., :3], where=pixels[..., 3:] > 0)
    return cleaned_texture(pixels)
