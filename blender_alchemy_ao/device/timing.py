"""Time per pass. Draw calls return early, so a pass is timed by waiting for the GPU."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gpu

from . import textures
from .binding import bound


def wait_for_gpu() -> None:
    # Reading a result that was queued last waits for all that came before it.
    marker = textures.create((1, 1))
    framebuffer: Any = gpu.types.GPUFrameBuffer(color_slots=marker)  # type: ignore[call-arg]
    with bound(framebuffer):
        framebuffer.clear(color=(0.0, 0.0, 0.0, 0.0))
    marker.read()


class Stopwatch:
    def __init__(self) -> None:
        self.enabled = False
        self.seconds: defaultdict[str, float] = defaultdict(float)

    def restart(self, enabled: bool, **already: float) -> None:
        self.enabled = enabled
        self.seconds = defaultdict(float, already if enabled else {})

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        if self.enabled:
            wait_for_gpu()
            self.seconds[name] += time.perf_counter() - start
