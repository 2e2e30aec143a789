"""Keeps a render's thread from entering the engine in the middle of a viewport's redraw.

Blender 4 has one switch for all threads that forbids Python to write, and sets it in a redraw. A callback
puts back what it found there. One that began during a redraw would leave the switch on for good.

So while F12's thread is between two callbacks, a redraw does nothing that lets another thread run. And a
callback does not end during a redraw, since the next could begin at once.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import bpy

_NEVER = 1000.0  # seconds
_redrawing = threading.RLock()
_inside: set[int] = set()  # the threads that are in a callback


@contextmanager
def render_callback() -> Iterator[None]:
    _inside.add(threading.get_ident())
    try:
        yield
    finally:
        with _redrawing:
            _inside.discard(threading.get_ident())


@contextmanager
def redraw() -> Iterator[bool]:
    """Gives whether it may do more than show its last picture. NumPy, for one, lets other threads run."""
    interval, is_rendering = sys.getswitchinterval(), bpy.app.is_job_running("RENDER")
    if is_rendering or bpy.app.is_job_running("RENDER_PREVIEW"):
        sys.setswitchinterval(_NEVER)
    try:
        with _redrawing:
            yield bool(_inside) or not is_rendering
    finally:
        sys.setswitchinterval(interval)
