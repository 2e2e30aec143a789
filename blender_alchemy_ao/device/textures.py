"""Creating and keeping textures."""

from typing import Any

import gpu
import numpy as np

Texture = Any
DEPTH = "DEPTH_COMPONENT32F"
_BYTES_PER_TEXEL = {"RGBA32F": 16, "RGBA32UI": 16, "RG32F": 8}


def max_size() -> int:
    return gpu.capabilities.max_texture_size_get()


def create(size: tuple[int, ...], layout: Any = "RGBA32F") -> Texture:
    return gpu.types.GPUTexture(size, format=layout)  # type: ignore[call-arg]


def from_array(pixels: np.ndarray) -> Texture:
    """An RGBA32F texture from an array of shape (height, width, 4)."""
    flat = np.ascontiguousarray(pixels, np.float32).reshape(-1)
    data = gpu.types.Buffer("FLOAT", flat.size, flat)  # type: ignore[call-arg]
    return gpu.types.GPUTexture(pixels.shape[1::-1], format="RGBA32F", data=data)  # type: ignore[call-arg]


class Targets:
    """Named textures that last from frame to frame, and are made anew when their size changes."""

    def __init__(self) -> None:
        self._textures: dict[str, tuple[tuple[int, int], str, Texture]] = {}

    def get(self, name: str, size: tuple[int, int], layout: str = "RGBA32F") -> Texture:
        if self._textures.get(name, ())[:2] != (size, layout):
            self._textures.pop(name, None)
            self._textures[name] = size, layout, create(size, layout)
        return self._textures[name][2]

    @property
    def bytes(self) -> int:
        return sum(w * h * _BYTES_PER_TEXEL.get(layout, 4) for (w, h), layout, _ in self._textures.values())
