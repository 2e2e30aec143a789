"""Keeps a render's thread from entering the engine in the middle of a viewport's redraw.

Blender 4 has one switch for all threads that forbids Python to write, and sets it in a redraw. A callback
puts back what it found there. One that began during a redraw would leave the switch on for good.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import bpy

_NEVER = 1000.0  # seconds


@contextmanager
def holding_back_render_threads() -> Iterator[None]:
    interval = sys.getswitchinterval()
    if bpy.app.is_job_running("RENDER") or bpy.app.is_job_running("RENDER_PREVIEW"):
        sys.setswitchinterval(_NEVER)
    try:
        yield
    finally:
        sys.setswitchinterval(interval)
