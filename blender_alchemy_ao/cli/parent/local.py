"""Renders the jobs on this machine, in one Blender process or a few."""

import os
import queue
import threading
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from pathlib import Path

from ..events import ENDINGS, Event
from ..job import Job
from .process import LONGEST_WAIT, Blender

# A second process imports while the first draws. With fewer models it does not earn its start-up.
_LEAST_MODELS = 8
_LARGEST_MODEL = 100 << 20
_CLOSING_SECONDS = 5


def usual_processes(jobs: Sequence[Job]) -> int:
    """One wherever memory could run short."""

    def is_small(job: Job) -> bool:
        size = Path(job.source).stat().st_size if os.path.isfile(job.source) else 0  # noqa: PTH113  (false, not an error, for a bad name)
        return not job.is_blend and size <= _LARGEST_MODEL and max(job.size or [0]) <= 2048

    return 2 if len(jobs) >= _LEAST_MODELS and (os.cpu_count() or 1) > 1 and all(map(is_small, jobs)) else 1


def run(jobs: Sequence[Job], processes: int) -> Generator[tuple[Job, Event], None, None]:
    """The events come in the jobs' order."""
    mail: list[tuple[Job, queue.Queue[Event]]] = [(job, queue.Queue()) for job in jobs]
    waiting = deque(mail)
    blenders = [Blender() for _ in range(min(processes, len(jobs)))]
    threads = [threading.Thread(target=_serve, args=(blender, waiting), daemon=True) for blender in blenders]
    for thread in threads:
        thread.start()
    try:
        for job, events in mail:
            event = None
            while event is None or event.kind not in ENDINGS:
                with suppress(queue.Empty):
                    event = events.get(timeout=LONGEST_WAIT)
                    yield job, event
    finally:
        waiting.clear()
        for blender in blenders:
            blender.abort()
        for thread in threads:
            thread.join(_CLOSING_SECONDS)


def _serve(blender: Blender, waiting: deque[tuple[Job, queue.Queue[Event]]]) -> None:
    with blender:
        while True:
            try:
                job, events = waiting.popleft()
            except IndexError:
                return
            try:
                for event in blender.run(job):
                    events.put(event)
            except Exception as error:  # noqa: BLE001  (the main thread waits for this job's end, and shows it)
                events.put(Event("failed", f"cannot run Blender: {type(error).__name__}: {error}"))
