"""Creating textures."""

from collections.abc import Sequence
from typing import Any

import gpu
import numpy as np
from gpu.types import GPUTexture

from ..errors import AllocationError
from .handover import freed_in_a_context, gpu_step

DEPTH = "DEPTH_COMPONENT32F"
_BYTES_PER_TEXEL = {"RGBA32F": 16, "RGBA32UI": 16, "RG32F": 8, "RG32UI": 8, "RGBA16F": 8}


class Handle:
    """Stands for a texture wherever the device takes one."""

    def __init__(self, texture: GPUTexture) -> None:
        self.texture = texture
        self.width, self.height, self.format = texture.width, texture.height, texture.format


Texture = GPUTexture | Handle


def native(texture: Texture) -> GPUTexture:
    return texture.texture if isinstance(texture, Handle) else texture


def max_size() -> int:
    return gpu.capabilities.max_texture_size_get()


def bytes_per_texel(layout: str) -> int:
    return _BYTES_PER_TEXEL.get(layout, 4)


@gpu_step
def create(size: tuple[int, ...], layout: str = "RGBA32F", **contents: Any) -> GPUTexture:
    try:
        return freed_in_a_context(gpu.types.GPUTexture(size, format=layout, **contents))  # type: ignore[call-arg]
    except RuntimeError as error:
        raise AllocationError(f"The GPU has no room for {size[0]} × {size[1]} texels: {error}") from error


def from_array(pixels: np.ndarray) -> GPUTexture:
    """An RGBA32F texture from an array of shape (height, width, 4), or an R32F one from (height, width)."""
    flat = np.ascontiguousarray(pixels, np.float32).reshape(-1)
    data = gpu.types.Buffer("FLOAT", flat.size, flat)  # type: ignore[call-arg]
    return create(pixels.shape[1::-1], "RGBA32F" if pixels.ndim == 3 else "R32F", data=data)


def size_for_list(count: int, row_bits: int) -> tuple[int, int]:
    """Of a texture that holds a long list, in rows of 2^`row_bits` texels."""
    return 1 << row_bits, max(-(-count >> row_bits), 1)


def from_list(items: np.ndarray, row_bits: int) -> GPUTexture:
    """`items` are floats, or rows of four. Zeros fill the last row."""
    return from_lists([items], row_bits)


def from_lists(parts: Sequence[np.ndarray], row_bits: int) -> GPUTexture:
    """One after the other, with a single copy."""
    count, texel = sum(map(len, parts)), parts[0].shape[1:]
    width, height = size_for_list(count, row_bits)
    padded = np.zeros((height * width, *texel), np.float32)
    np.concatenate(parts, out=padded[:count])
    return from_array(padded.reshape(height, width, *texel))


@gpu_step
def zero_integers(texture: Texture) -> None:
    channels = len(texture.format.rstrip("0123456789UI"))
    native(texture).clear(format="UINT", value=(0,) * channels)
