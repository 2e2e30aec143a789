"""Binds a framebuffer without disturbing the one that was being drawn to."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gpu


@contextmanager
def bound(framebuffer: Any) -> Iterator[None]:
    # Vulkan resets the viewport of a framebuffer that it returns to, in the middle of a shadow tile too.
    viewport: Any = gpu.state.viewport_get()
    try:
        with framebuffer.bind():
            yield
    finally:
        gpu.state.viewport_set(*viewport)
