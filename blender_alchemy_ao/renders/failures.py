"""How a render that fails, or is cancelled, ends."""

import sys
import traceback

from bpy.types import RenderEngine

from ..errors import RenderError


class CancelledError(Exception):
    """The user pressed Esc."""


def stop_if_cancelled(engine: RenderEngine) -> None:
    if engine.test_break():
        raise CancelledError


def describe_failure(error: Exception) -> str:
    """One line for the user. A fault of our own also leaves its traceback in the console."""
    if isinstance(error, RenderError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory"
    traceback.print_exception(error, file=sys.stderr)
    return f"{type(error).__name__}: {error}"
