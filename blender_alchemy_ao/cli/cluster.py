"""Hands chunks of frames to Dask Distributed, which gives a lost worker's chunks to the others."""

from collections.abc import Generator, Sequence
from dataclasses import replace
from typing import Any

from . import process
from .errors import UsageError
from .job import Job
from .process import Event

_CONNECT_SECONDS = 10


def render_chunk(job: Job) -> list[Event]:
    """Runs on a worker. Blender still gets a process of its own, so a crash costs one chunk."""
    return list(process.run(job))


def run(jobs: Sequence[Job], address: str, chunk_size: int) -> Generator[tuple[Job, Event], None, None]:
    try:
        import distributed
    except ImportError as error:
        raise UsageError('--scheduler needs Dask: install this package with its "cluster" extra') from error
    try:
        client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise UsageError(f"cannot reach the scheduler at {address}: {str(error).splitlines()[0]}") from error
    with client:
        if not client.nthreads():
            yield jobs[0], Event("warning", f"waiting for a worker to join {address}")
        futures = {
            client.submit(
                render_chunk, replace(job, frames=job.frames[start : start + chunk_size]), pure=False
            ): job
            for job in jobs
            for start in range(0, len(job.frames) or 1, chunk_size)
        }
        for future in distributed.as_completed(futures):
            try:
                events = future.result()
            except Exception as error:  # noqa: BLE001  (whatever the cluster raises is this input's failure)
                events = [
                    Event(
                        "failed",
                        f"the cluster lost it: {type(error).__name__}: {' '.join(str(error).split())}",
                    )
                ]
            yield from ((futures[future], event) for event in events)
