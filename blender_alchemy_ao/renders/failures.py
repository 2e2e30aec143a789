"""What a render that fails tells the user."""

import sys
import traceback

from ..errors import RenderError


def describe_failure(error: Exception) -> str:
    """One line for the user. A fault of our own also leaves its traceback in the console."""
    if isinstance(error, RenderError):
        return str(error)
    if isinstance(error, MemoryError):
        return "Out of memory"
    traceback.print_exception(error, file=sys.stderr)
    return f"{type(error).__name__}: {error}"
