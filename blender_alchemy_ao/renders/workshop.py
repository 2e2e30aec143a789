"""What outlives one final render or bake."""

import threading
from dataclasses import dataclass, field

from ..device.programs import Programs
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


def release_workshops() -> None:
    _workshops.clear()
