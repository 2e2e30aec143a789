"""Keeps Python from running far ahead of the GPU, and any one draw from running long.

Work is counted in texture reads, roughly.
"""

import time
from collections.abc import Callable, Iterator

from .timing import wait_for_gpu

# Half a second on a software rasteriser, and far less on the slowest GPU. Windows resets a driver after two.
MOST_WORK = 1 << 27
# Waiting after every quick sample would leave the GPU idle while Python prepares the next.
LONGEST_SILENCE = 0.3  # seconds


class Pacer:
    def __init__(self) -> None:
        self.on_wait: Callable[[], None] | None = None  # may raise, to give the frame up
        self._queued = 0.0
        self._waited_at = 0.0

    @property
    def is_due(self) -> bool:
        return time.perf_counter() - self._waited_at >= LONGEST_SILENCE

    def shares(self, count: int, work_each: float) -> Iterator[tuple[int, int]]:
        """The first item and the number of items of each draw that some rows or instances are split into."""
        step = max(int(MOST_WORK / max(work_each, 1)), 1)
        for first in range(0, count, step):
            size = min(step, count - first)
            self.spend(size * work_each)
            yield first, size

    def spend(self, work: float) -> None:
        """Call before queueing this much."""
        if self._queued + work > MOST_WORK:
            self.wait()
        self._queued += work

    def wait(self) -> None:
        wait_for_gpu()
        self._queued, self._waited_at = 0.0, time.perf_counter()
        if self.on_wait:
            self.on_wait()
