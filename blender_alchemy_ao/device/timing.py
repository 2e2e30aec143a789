"""Time per pass. Draw calls return early, so a pass is timed by waiting for the GPU."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from ..counters import work
from ..errors import ContextLostError
from . import fence
from .handover import gpu_step


@gpu_step
def wait_for_gpu() -> None:
    if not fence.answers():
        work["lost_contexts"] += 1
        raise ContextLostError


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
