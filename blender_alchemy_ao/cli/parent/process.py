"""Runs Blender in a child process and turns whatever becomes of it into events."""

import contextlib
import dataclasses
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, Self

import psutil

from ..errors import InputError
from ..events import ENDINGS, Event
from ..job import Job
from ..output import formats
from . import diagnosis

Request = Job | Literal["describe", "self-test"]
_WORKER = "blender_alchemy_ao.cli.worker"
_DOCTOR_TIMEOUT = 300
_LOG_TAIL = 4000
_MOST_GROWTH = 1500 << 20
# NumPy's idle threads spin, on the cores that a software rasteriser needs.
_DEFAULT_VARIABLES = {"OPENBLAS_NUM_THREADS": "1"}
# Windows does not interrupt a wait for a queue, so Ctrl-C is heard only between two waits.
LONGEST_WAIT = 0.2


class Blender:
    """Serves one request after another, from one process for as long as that stays healthy."""

    def __init__(self, most_growth: int = _MOST_GROWTH) -> None:
        self._most_growth = most_growth
        self._child: _Child | None = None
        self._is_aborted = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._child:
            self._child.close()
            self._child = None

    def abort(self) -> None:
        """Ends the request that another thread is waiting for."""
        self._is_aborted = True
        if child := self._child:
            child.kill()

    def run(self, request: Request) -> Iterator[Event]:
        """The last event is one of `ENDINGS`."""
        if isinstance(request, Job):
            try:
                formats.check_input(Path(request.source))
            except (InputError, OSError) as error:
                yield Event("failed", getattr(error, "strerror", None) or str(error))
                return
        may_retry = self._child is not None
        child = self._child = self._child or _Child()
        try:
            for event in child.serve(request):
                if may_retry and child.has_crashed and not self._is_aborted:
                    # An earlier input may have done the damage.
                    self.close()
                    yield from self.run(request)
                    return
                may_retry &= event.kind not in ("frame", "kept", "step")
                yield event
        finally:
            # A file's scripts can leave anything behind.
            ran_scripts = isinstance(request, Job) and request.run_scripts and request.is_blend
            if self._child is child and (
                ran_scripts or not child.is_idle or child.growth > self._most_growth
            ):
                self.close()


class _Child:
    def __init__(self) -> None:
        self.is_idle = self.has_crashed = False
        self._first_memory: int | None = None
        self._log = tempfile.TemporaryFile()  # noqa: SIM115  (lives as long as the process)
        # Ours to remove, since a killed process cannot.
        self._scratch = tempfile.TemporaryDirectory(prefix="alchemy-ao-", ignore_cleanup_errors=True)
        paths = [str(Path(__file__).resolve().parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
        variables = {"PYTHONPATH": os.pathsep.join(paths), "PYTHONIOENCODING": "utf-8:backslashreplace"}
        variables |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), self._scratch.name)
        # -P keeps files in the working folder from standing in for modules.
        command = [sys.executable, "-P", "-m", _WORKER, str(os.getpid())]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log,
            env=_DEFAULT_VARIABLES | dict(os.environ) | variables,
            # Ctrl-C is for the command alone. Each system ignores the other's argument.
            start_new_session=True, creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )  # fmt: skip
        self._lines: queue.Queue[bytes] = queue.Queue()
        threading.Thread(target=self._forward, daemon=True).start()

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):  # a request that it never read is still in the buffer
            self._process.stdin.close()
        self._log.close()
        self._scratch.cleanup()

    @property
    def growth(self) -> int:
        return self._memory() - (self._first_memory or 0)

    def serve(self, request: Request) -> Iterator[Event]:
        is_job = isinstance(request, Job)
        timeout = request.timeout if isinstance(request, Job) else _DOCTOR_TIMEOUT
        self.is_idle = False
        assert self._process.stdin is not None
        # A dead child's pipe gives EPIPE, or EINVAL on Windows. Its end is reported below.
        with contextlib.suppress(OSError):
            self._process.stdin.write(json.dumps(request, default=dataclasses.asdict).encode() + b"\n")
            self._process.stdin.flush()
        while (line := self._next_line(timeout)) and line.endswith(b"\n"):
            event = Event(*json.loads(line))
            if event.kind == "started":
                self._first_memory = self._memory()
            self.is_idle = is_job and event.kind in ENDINGS
            yield event
            if event.kind in ENDINGS:
                return
        yield (
            Event("failed", f"Blender made no progress in {timeout:g} s") if line is None else self._ending()
        )

    def _forward(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as stream:
            for line in stream:
                self._lines.put(line)
        self._lines.put(b"")

    def _next_line(self, timeout: float) -> bytes | None:
        deadline = time.monotonic() + timeout
        while (left := deadline - time.monotonic()) > 0:
            with contextlib.suppress(queue.Empty):
                return self._lines.get(timeout=min(left, LONGEST_WAIT))
        return None

    def _ending(self) -> Event:
        try:
            code = self._process.wait(10)
        except subprocess.TimeoutExpired:
            return Event("failed", "Blender stopped answering")
        if self._first_memory is not None:
            self.has_crashed = True
            return Event("failed", f"Blender crashed ({diagnosis.name_ending(code)})")
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - _LOG_TAIL, 0))
        return Event(
            "unusable", diagnosis.explain_start_failure(self._log.read().decode(errors="replace"), code)
        )

    def _memory(self) -> int:
        try:
            # In a virtual environment on Windows, our child is a launcher, and Python is its child.
            top = psutil.Process(self._process.pid)
            return sum(process.memory_info().rss for process in (top, *top.children(recursive=True)))
        except psutil.Error:  # it has ended, which the next request finds out
            return 0
