"""Lets a thread without a GPU context draw: it hands each step to the main thread, and waits for it.

Between two steps the main thread may return to Blender, and come back in another window's context. So a step
leaves nothing bound, and relies on nothing that an earlier one bound.
"""

import queue
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar

import bpy
import gpu

from ..cancelling import CancelledError, is_cancelled, stop_if_cancelled
from .leaving import leave_context

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Blender sleeps 5 ms between two turns, so a shorter one would leave the GPU idle for more of the time.
_TURN_SECONDS = 0.06
_IDLE_SECONDS = 0.05
_IDLE_SWEEP_SECONDS = 1.0
_LISTENING_SECONDS = 0.02


class _Desk:
    guests: set[int] = set()  # the threads that hand over
    steps: queue.SimpleQueue[tuple[Future, Callable[[], Any]]] = queue.SimpleQueue()
    made: deque[object] = deque()
    swept_at = 0.0
    is_served = False


def has_context() -> bool:
    """Blender tells this only by refusing to make something."""
    try:
        gpu.types.GPUUniformBuf(bytes(16))  # type: ignore[call-arg]
    except RuntimeError:
        return False
    return True


@contextmanager
def from_any_thread() -> Iterator[None]:
    """The block may draw, whether or not its thread has a context."""
    is_guest = threading.current_thread() is not threading.main_thread() and not has_context()
    if is_guest:
        _Desk.guests.add(threading.get_ident())
    try:
        yield
    finally:
        if is_guest:
            _Desk.guests.remove(threading.get_ident())
        else:
            leave_context()


def gpu_step(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Marks a function that needs a context. It should be short: the window stands still meanwhile."""

    @wraps(function)
    def step(*given: Arguments.args, **named: Arguments.kwargs) -> Result:
        stop_if_cancelled()
        if threading.get_ident() in _Desk.guests:
            return _hand_over(partial(function, *given, **named))
        return function(*given, **named)

    return step


def freed_in_a_context(made: Result) -> Result:
    """What goes on a thread with no context is freed only when Blender next switches contexts, if ever."""
    if _Desk.guests:
        _Desk.made.append(made)
    return made


def _hand_over(step: Callable[[], Result]) -> Result:
    future: Future[Result] = Future()
    _Desk.steps.put((future, step))
    while not future.done():
        with suppress(TimeoutError):
            future.exception(_LISTENING_SECONDS)
        # To undo, load or quit, the main thread cancels the render and waits for it, taking no step.
        if (is_cancelled() or not _Desk.is_served) and future.cancel():
            raise CancelledError
    return future.result()


def _take_turn() -> float:
    is_wanted = bool(_Desk.guests)
    is_sweep_due = _Desk.made and time.perf_counter() > _Desk.swept_at + _IDLE_SWEEP_SECONDS
    # There is none from the closing of a window until another is drawn.
    if (is_wanted or is_sweep_due) and has_context():
        _take_steps()
        _sweep()
    return 0 if is_wanted else _IDLE_SECONDS


def _take_steps() -> None:
    end, taken = time.perf_counter() + _TURN_SECONDS, 0
    with suppress(queue.Empty):
        while _Desk.guests and (left := end - time.perf_counter()) > 0:
            future, step = _Desk.steps.get(timeout=min(left, _LISTENING_SECONDS))
            if future.set_running_or_notify_cancel():
                taken += 1
                try:
                    future.set_result(step())
                except BaseException as error:  # noqa: BLE001  (its own thread raises it again)
                    future.set_exception(error)
    if taken:
        leave_context()


def _sweep() -> None:
    """Lets go of all that has as few references as an object which only the list holds."""
    made = [*(_Desk.made.popleft() for _ in range(len(_Desk.made))), object()]
    *counts, unused = map(sys.getrefcount, made)
    _Desk.made.extend(item for item, count in zip(made, counts, strict=False) if count > unused)
    _Desk.swept_at = time.perf_counter()


def register() -> None:
    if not bpy.app.background:
        _Desk.is_served = True
        # It is always there, since only the main thread may add a timer.
        bpy.app.timers.register(_take_turn, persistent=True)


def unregister() -> None:
    if _Desk.is_served:
        bpy.app.timers.unregister(_take_turn)
    _Desk.is_served = False
    _Desk.made.clear()
