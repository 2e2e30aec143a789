"""Waits for the GPU, and finds out whether it is still there."""

from itertools import count
from typing import Any

import gpu

from .binding import bound

_numbers = count()


def new_marker() -> Any:
    """A texture of one texel. None if the context can make none."""
    try:
        return gpu.types.GPUTexture((1, 1), format="R32F")  # type: ignore[call-arg]
    except RuntimeError:
        return None


def answers() -> bool:
    """Reading a result that was queued last waits for all that came before it.

    After a driver reset nothing is drawn or read, and nothing raises. So each result is a new number.
    """
    number = float(1 + next(_numbers) % (1 << 20))
    if (marker := new_marker()) is None:
        return False
    framebuffer: Any = gpu.types.GPUFrameBuffer(color_slots=marker)  # type: ignore[call-arg]
    with bound(framebuffer):
        framebuffer.clear(color=(number,) * 4)
    return bool(marker.read().to_list() == [[number]])
