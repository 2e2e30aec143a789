"""Lends textures to the passes, and reuses each once nothing holds it."""

import math
from collections import defaultdict
from typing import NamedTuple

from gpu.types import GPUTexture

from ..errors import BudgetError
from . import textures


class _Kind(NamedTuple):
    size: tuple[int, int]
    layout: str
    is_storage: bool

    @property
    def bytes(self) -> int:
        return self.size[0] * self.size[1] * textures.bytes_per_texel(self.layout)


class Target(textures.Handle):
    """A texture on loan. It goes back to its pool with the last reference to this handle."""

    def __init__(self, texture: GPUTexture, free: list[GPUTexture]) -> None:
        super().__init__(texture)
        self._free = free

    def __del__(self) -> None:
        self._free.append(self.texture)


class TargetPool:
    def __init__(self) -> None:
        self.bytes = 0  # lent or free
        self._free: defaultdict[_Kind, list[GPUTexture]] = defaultdict(list)
        self._sizes: set[tuple[int, int]] = set()  # that this frame has asked for
        self._budget = math.inf

    def begin_frame(self, budget_bytes: float) -> None:
        self._sizes, self._budget = set(), budget_bytes
        if self.bytes > budget_bytes:
            self.release()

    def acquire(self, size: tuple[int, int], layout: str = "RGBA32F", *, is_storage: bool = False) -> Target:
        """It holds anything, until it is cleared or drawn to.

        Shaders store to a storage texture, which is never drawn to: see `Device.barrier`.
        """
        kind = _Kind(size, layout, is_storage)
        self._sizes.add(size)
        free = self._free[kind]
        return Target(free.pop() if free else self._create(kind), free)

    def release(self, kept_sizes: set[tuple[int, int]] | None = None) -> None:
        """Frees the textures that nothing holds."""
        for kind, free in self._free.items():
            while free and kind.size not in (kept_sizes or ()):
                free.pop()
                self.bytes -= kind.bytes

    def _create(self, kind: _Kind) -> GPUTexture:
        self.release(kept_sizes=self._sizes)
        if self.bytes + kind.bytes > self._budget:
            self.release()
        if self.bytes + kind.bytes > self._budget:
            raise BudgetError(
                f"The targets need more than the memory budget of {self._budget / 2**20:.0f} MB"
            )
        texture = textures.create(kind.size, kind.layout)
        self.bytes += kind.bytes
        return texture
