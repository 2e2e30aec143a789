"""What outlives one final render or bake."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..cancelling import CancelledError, cancellable
from ..device.handover import from_any_thread
from ..device.programs import Programs
from ..device.timing import wait_for_gpu
from ..nodes.images import ImageCache
from ..pipeline import Pipeline


@dataclass
class Workshop:
    lock: threading.Lock = field(default_factory=threading.Lock)
    programs: Programs = field(default_factory=Programs)
    images: ImageCache = field(default_factory=ImageCache)
    pipeline: Pipeline | None = None
    target_bytes: int = 0  # of the last render


_workshops: dict[bool, Workshop] = {}


def workshop_for(*, is_preview: bool) -> Workshop:
    """Thumbnails are drawn on other threads than F12, and have their own."""
    return _workshops.setdefault(is_preview, Workshop())


@contextmanager
def at_work(is_cancelled: Callable[[], bool], *, is_preview: bool = False) -> Iterator[Workshop]:
    """The block may draw, on any thread. If the GPU is gone at its end, that is its failure."""
    workshop = workshop_for(is_preview=is_preview)
    # To wait for it on the main thread would be to wait for a thread that waits for this one.
    while not workshop.lock.acquire(blocking=False):
        workshop = Workshop()
    try:
        with cancellable(is_cancelled), from_any_thread():
            try:
                yield workshop
            except CancelledError:
                raise
            except Exception:
                wait_for_gpu()
                raise
            wait_for_gpu()
    finally:
        workshop.lock.release()


def release_workshops() -> None:
    _workshops.clear()
