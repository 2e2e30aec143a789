"""Lets the user stop a render or a bake from however deep in it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_is_cancelled: ContextVar[Callable[[], bool]] = ContextVar("is_cancelled", default=lambda: False)


class CancelledError(Exception):
    """The user pressed Esc."""


@contextmanager
def cancellable(is_cancelled: Callable[[], bool]) -> Iterator[None]:
    """Holds for this thread alone."""
    token = _is_cancelled.set(is_cancelled)
    try:
        yield
    finally:
        _is_cancelled.reset(token)


def is_cancelled() -> bool:
    return _is_cancelled.get()()


def stop_if_cancelled() -> None:
    """Call it often in long work. A cache must hold only finished work wherever it is called."""
    if is_cancelled():
        raise CancelledError
