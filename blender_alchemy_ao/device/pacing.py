"""Keeps Python from running far ahead of the GPU, and any one draw from running long.

Work is counted in texture reads, roughly. How much fits between two waits is measured on the device itself.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator

from .timing import wait_for_gpu

# Windows resets a driver after two seconds. The margin is wide, since a draw's work is only an estimate.
BATCH_SECONDS = 0.15
# Until the first measurement. It takes half a second on a software rasteriser, and less on any GPU.
FIRST_BATCH = 1 << 27
# A batch's time includes Python's and the compiler's, which must not shrink the next batches to nothing.
SMALLEST_BATCH = 1 << 25
_MOST_GROWTH = 4
_REMEMBERED_BATCHES = 6


class Pacer:
    def __init__(self) -> None:
        self.on_wait: Callable[[float], None] | None = None  # is told how far the latest `rounds` have come
        self.batch = float(FIRST_BATCH)  # the most work between two waits
        self._queued = self._share = 0.0
        self._started_at = 0.0
        self._speeds: deque[float] = deque(maxlen=_REMEMBERED_BATCHES)

    def shares(self, count: int, work_each: float) -> Iterator[tuple[int, int]]:
        """The first item and the number of items of each draw that some rows or instances are split into."""
        first = 0
        while first < count:
            size = min(max(int(self.batch / max(work_each, 1)), 1), count - first)
            self.spend(size * work_each)
            yield first, size
            first += size

    def rounds(self, count: int) -> Iterator[int]:
        """For a loop that is most of a sample's work."""
        for number in range(count):
            self._share = number / count
            yield number
        self._share = 0.0

    def spend(self, work: float) -> None:
        """Call before queueing this much."""
        if self._queued + work > self.batch:
            self.wait()
        if not self._queued:
            self._started_at = time.perf_counter()
        self._queued += work

    def wait(self) -> None:
        wait_for_gpu()
        # A small batch's time is mostly latency.
        if self._queued > self.batch / _MOST_GROWTH:
            self._speeds.append(self._queued / max(time.perf_counter() - self._started_at, 1e-6))
            # By the slowest, since a masked draw is done long before its work says.
            fitting = min(self._speeds) * BATCH_SECONDS
            self.batch = max(min(fitting, _MOST_GROWTH * self.batch), SMALLEST_BATCH)
        self._queued = 0.0
        if self.on_wait:
            self.on_wait(self._share)
