"""Creating and keeping textures."""

import math
from typing import Any, NamedTuple

import gpu
import numpy as np
from gpu.types import GPUTexture as Texture

from ..errors import AllocationError

__all__ = ["DEPTH", "Targets", "Texture", "create", "from_array", "max_size"]

DEPTH = "DEPTH_COMPONENT32F"
_BYTES_PER_TEXEL = {"RGBA32F": 16, "RGBA32UI": 16, "RG32F": 8, "RG32UI": 8, "RGBA16F": 8}


def max_size() -> int:
    return gpu.capabilities.max_texture_size_get()


def create(size: tuple[int, ...], layout: str = "RGBA32F", **contents: Any) -> Texture:
    try:
        return gpu.types.GPUTexture(size, format=layout, **contents)  # type: ignore[call-arg]
    except RuntimeError as error:
        raise AllocationError(f"The GPU has no room for {size[0]} × {size[1]} texels: {error}") from error


def from_array(pixels: np.ndarray) -> Texture:
    """An RGBA32F texture from an array of shape (height, width, 4), or an R32F one from (height, width)."""
    flat = np.ascontiguousarray(pixels, np.float32).reshape(-1)
    data = gpu.types.Buffer("FLOAT", flat.size, flat)  # type: ignore[call-arg]
    return create(pixels.shape[1::-1], "RGBA32F" if pixels.ndim == 3 else "R32F", data=data)


def _bytes_for(size: tuple[int, int], layout: str) -> int:
    return size[0] * size[1] * _BYTES_PER_TEXEL.get(layout, 4)


class _Target(NamedTuple):
    size: tuple[int, int]
    layout: str
    is_storage: bool
    texture: Texture


class Targets:
    """Named textures that last from frame to frame, and are made anew when their size changes."""

    def __init__(self) -> None:
        self._targets: dict[str, _Target] = {}
        self._in_use: set[str] = set()
        self._spare: set[str] = set()
        self._budget = math.inf

    def begin_frame(self, budget_bytes: float) -> None:
        self._in_use, self._budget = set(), budget_bytes
        self._make_room(0)

    def get(
        self, name: str, size: tuple[int, int], layout: str = "RGBA32F", is_storage: bool = False
    ) -> Texture:
        """Shaders store to a storage texture. It is never drawn to: see `Device.barrier`."""
        self._in_use.add(name)
        self._spare.discard(name)
        kind = size, layout, is_storage
        if name not in self._targets or self._targets[name][:3] != kind:
            self._targets.pop(name, None)
            self._targets[name] = self._take_spare(*kind) or self._create(*kind)
        return self._targets[name].texture

    def holds(self, name: str) -> bool:
        return name in self._targets and name not in self._spare

    def give_up(self, *names: str) -> None:
        """Their contents are no longer needed, so another name may take their textures."""
        self._spare.update(names)
        self._in_use.difference_update(names)

    def release(self) -> None:
        self._targets = {}

    @property
    def bytes(self) -> int:
        return sum(_bytes_for(size, layout) for size, layout, *_ in self._targets.values())

    def _take_spare(self, *kind: object) -> _Target | None:
        fitting = (n for n, kept in self._targets.items() if n in self._spare and kept[:3] == kind)
        name = next(fitting, None)
        return None if name is None else self._targets.pop(name)

    def _create(self, size: tuple[int, int], layout: str, is_storage: bool) -> _Target:
        self._make_room(_bytes_for(size, layout))
        return _Target(size, layout, is_storage, create(size, layout))

    def _make_room(self, needed: int) -> None:
        if self.bytes + needed > self._budget:
            self._targets = {name: kept for name, kept in self._targets.items() if name in self._in_use}
        if self.bytes + needed > self._budget:
            raise AllocationError(
                f"The targets need more than the memory budget of {self._budget / 2**20:.0f} MB"
            )
