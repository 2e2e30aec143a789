"""Runs Blender in a child process and turns whatever becomes of it into events."""

import dataclasses
import json
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

from .diagnosis import explain_start_failure
from .job import Job

_PROBE_TIMEOUT = 120
_LOG_TAIL = 4000


class Event(NamedTuple):
    """`kind` is one of: started, frame, kept, warning, done, failed, or fatal (no other input can work)."""

    kind: str
    text: str = ""


def run(job: Job | None) -> Iterator[Event]:
    """Render a job, or with None only start Blender. The last event is done, failed or fatal."""
    timeout = job.timeout if job else _PROBE_TIMEOUT
    # -P keeps files in the working folder from standing in for modules.
    command = [sys.executable, "-P", "-m", f"{__package__}.worker"]
    paths = [str(Path(__file__).resolve().parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, start_new_session=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        ) as child,
    ):  # fmt: skip
        assert child.stdin is not None
        assert child.stdout is not None
        lines: queue.Queue[bytes] = queue.Queue()
        reader = threading.Thread(target=_forward, args=(child.stdout, lines), daemon=True)
        reader.start()
        try:
            # The pipe stays open: the child ends itself when it closes.
            child.stdin.write(json.dumps(job and dataclasses.asdict(job)).encode() + b"\n")
            child.stdin.flush()
            yield from _events(child, lines, log, timeout)
        finally:
            child.kill()
            reader.join()


def _forward(stream: IO[bytes], lines: queue.Queue[bytes]) -> None:
    for line in stream:
        lines.put(line)
    lines.put(b"")


def _events(child: Any, lines: queue.Queue[bytes], log: IO[bytes], timeout: float) -> Iterator[Event]:
    started = False
    try:
        while (line := lines.get(timeout=timeout)).endswith(b"\n"):
            event = Event(*json.loads(line))
            started |= event.kind == "started"
            yield event
            if event.kind in ("done", "failed", "fatal"):
                return
    except queue.Empty:
        yield Event("failed", f"Blender made no progress in {timeout:g} s")
        return
    code = child.wait(timeout)
    ending = signal.Signals(-code).name if code < 0 else f"exit code {code}"
    if started:
        yield Event("failed", f"Blender crashed ({ending})")
    else:
        log.seek(max(log.seek(0, os.SEEK_END) - _LOG_TAIL, 0))
        yield Event("fatal", explain_start_failure(log.read().decode(errors="replace"), ending))
