"""Hands chunks of frames to Dask Distributed, and a lost or broken worker's chunks to the others."""

import json
import logging
import secrets
import threading
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..errors import UsageError
from ..events import Event
from ..job import Job
from .process import Blender

if TYPE_CHECKING:
    from distributed import Client, Future

_CONNECT_SECONDS = 10
_POLL_SECONDS = 1
_CANCEL_POLL_SECONDS = 0.05
# An input that fails on this many workers is at fault itself.
_MOST_FAILURES = 2

# On a worker: the Blender processes that wait for another chunk.
_idle: list[Blender] = []
_idle_lock = threading.Lock()


def render_chunk(job: Job) -> tuple[str, list[Event]]:
    """Runs on a worker, and returns its address too. Blender has its own process, so a crash spares Dask."""
    import distributed

    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def is_unwanted() -> bool:
        # Dask cannot stop a running task. It only marks it, once its client has cancelled it or has gone.
        return task.state == "cancelled" or worker.status.name in ("closing", "closed")

    with _idle_lock:
        blender = _idle.pop() if _idle else Blender()
    is_aborted = False
    with ThreadPoolExecutor(1) as thread:
        rendering = thread.submit(lambda: list(blender.run(job)))
        while wait([rendering], _CANCEL_POLL_SECONDS).not_done:
            if is_aborted := is_aborted or is_unwanted():
                blender.abort()
    if is_aborted:
        blender.close()
    else:
        with _idle_lock:
            _idle.append(blender)
    return worker.address, rendering.result()


def close_idle() -> None:
    with _idle_lock:
        while _idle:
            _idle.pop().close()


def run(jobs: Sequence[Job], address: str, chunk_size: int) -> Generator[tuple[Job, Event], None, None]:
    try:
        import distributed
    except ImportError as error:
        raise UsageError('--scheduler needs Dask: install this package with its "cluster" extra') from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach the scheduler at {address}: {str(error).splitlines()[0]}") from error
    try:
        with client:
            if not client.nthreads():
                yield jobs[0], Event("warning", f"waiting for a worker to join {address}")
            yield from _follow(client, jobs, chunk_size)
    except (OSError, CancelledError) as error:
        raise UsageError(f"lost the scheduler at {address}; --resume does the rest") from error


def _follow(client: "Client", jobs: Sequence[Job], chunk_size: int) -> Iterator[tuple[Job, Event]]:
    import distributed

    dispatch = _Dispatch(client, chunk_size)
    mark = secrets.token_hex(8)
    try:
        for job in jobs:
            dispatch.add(replace(job, run=mark))
        while dispatch.running:
            with suppress(TimeoutError):  # a chance to look for chunks whose workers have all left
                distributed.wait(list(dispatch.running), _POLL_SECONDS, "FIRST_COMPLETED")
            if client.status != "running":
                raise ConnectionError(f"the client is {client.status}")
            yield from dispatch.collect()
    finally:
        if client.status == "running":
            client.cancel(list(dispatch.running))
            client.run(close_idle, on_error="ignore")
        else:
            # The loss is reported in one line, and Dask would add its tracebacks as it closes.
            logging.getLogger("distributed.client").setLevel(logging.CRITICAL)


@dataclass
class _Chunk:
    job: Job
    failures: dict[str, Event] = field(default_factory=dict)  # by worker
    allowed: list[str] | None = None  # None is any worker


class _Dispatch:
    def __init__(self, client: "Client", chunk_size: int) -> None:
        self._client, self._chunk_size = client, chunk_size
        self.running: dict[Future, _Chunk] = {}
        self._bad: set[str] = set()

    def add(self, job: Job) -> None:
        if job.is_movie or not (job.frames or job.all_frames):
            parts = [job]
        elif job.all_frames:
            parts = [replace(job, plan_only=True)]
        else:
            starts = range(0, len(job.frames), self._chunk_size)
            parts = [replace(job, frames=job.frames[start : start + self._chunk_size]) for start in starts]
        for part in parts:
            self._submit(_Chunk(part))

    def collect(self) -> Iterator[tuple[Job, Event]]:
        workers = set(self._client.nthreads())
        for future, chunk in list(self.running.items()):
            is_stranded = chunk.allowed is not None and workers.isdisjoint(chunk.allowed)
            if future.done() or is_stranded:
                del self.running[future]
                events = (
                    self._finish(future, chunk, workers) if future.done() else self._retry(chunk, workers)
                )
                # Dask would run the chunk again if the worker that holds its result were lost.
                future.release()
                yield from ((chunk.job, event) for event in events)

    def _submit(self, chunk: _Chunk) -> None:
        self.running[self._client.submit(render_chunk, chunk.job, pure=False, workers=chunk.allowed)] = chunk

    def _finish(self, future: "Future", chunk: _Chunk, workers: set[str]) -> list[Event]:
        try:
            worker, events = future.result()
        except Exception as error:  # noqa: BLE001  (whatever the cluster raises is this input's failure)
            return [
                Event(
                    "failed", f"the cluster lost it: {type(error).__name__}: {' '.join(str(error).split())}"
                )
            ]
        ending = events[-1]
        if ending.kind in ("failed", "unusable"):
            chunk.failures[worker] = ending
            blame = self._blame(worker, ending) if ending.kind == "unusable" else []
            given_up = self._retry(chunk, workers)
            return [*blame, *(events[:-1] if given_up else ()), *given_up]
        if chunk.job.plan_only and ending.kind == "done":
            frames = next(json.loads(event.text) for event in events if event.kind == "planned")
            self.add(replace(chunk.job, frames=frames, all_frames=False, plan_only=False))
        # What fails on one worker and works on another is the first one's fault.
        return [*(event for item in chunk.failures.items() for event in self._blame(*item)), *events]

    def _retry(self, chunk: _Chunk, workers: set[str]) -> list[Event]:
        """Returns the chunk's failure, if it has no other chance."""
        failed = [event for event in chunk.failures.values() if event.kind == "failed"]
        chunk.allowed = sorted(workers - self._bad - set(chunk.failures))
        if chunk.allowed and len(failed) < _MOST_FAILURES:
            self._submit(chunk)
            return []
        return (failed or list(chunk.failures.values()))[-1:]

    def _blame(self, worker: str, cause: Event) -> list[Event]:
        if worker in self._bad:
            return []
        self._bad.add(worker)
        name = self._client.scheduler_info(n_workers=-1)["workers"].get(worker, {}).get("name", worker)
        return [Event("bad worker", f"{worker if name == worker else f'{name} ({worker})'}: {cause.text}")]
