"""Fills each new or reused texture with NaN, which shows a read of unwritten memory or of leftovers."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from gpu.types import GPUTexture

from blender_alchemy_ao.device import drawing, textures
from blender_alchemy_ao.device.targets import Target, TargetPool

# A depth buffer cannot hold NaN. This is neither of the values that it is cleared to.
_STRAY_DEPTH = 0.37


def _poison(texture: GPUTexture, layout: str) -> None:
    if layout == textures.DEPTH:
        drawing.wipe([], texture, _STRAY_DEPTH)
    elif layout.endswith("UI"):
        bits = int("".join(filter(str.isdigit, layout)))
        # Blender takes a signed integer. As a float, these bits are a NaN.
        texture.clear(format="UINT", value=((1 << min(bits, 31)) - 1,) * 4)
    else:
        texture.clear(format="FLOAT", value=(math.nan,) * 4)


@contextmanager
def poisoned_textures() -> Iterator[None]:
    create, acquire = textures.create, TargetPool.acquire

    def acquire_poisoned(
        pool: TargetPool, size: tuple[int, int], layout: str = "RGBA32F", **kind: bool
    ) -> Target:
        target = acquire(pool, size, layout, **kind)
        _poison(target.texture, layout)
        return target

    def create_poisoned(size: tuple[int, ...], layout: str = "RGBA32F", **contents: Any) -> GPUTexture:
        texture = create(size, layout, **contents)
        if not contents:
            _poison(texture, layout)
        return texture

    with (
        patch.object(textures, "create", create_poisoned),
        patch.object(TargetPool, "acquire", acquire_poisoned),
    ):
        yield
