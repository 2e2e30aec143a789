"""Progress, errors and the summary. Only errors and warnings go to stderr."""

import json
import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from ..events import Event
from ..job import Job


def complain(message: str) -> None:
    click.echo(f"alchemy-ao: {' '.join(message.splitlines())}", file=sys.stderr)


class Report:
    def __init__(self, jobs: Sequence[Job]) -> None:
        self.files: dict[str, list[Path]] = {job.label: [] for job in jobs}
        self.read: set[str] = set()
        self.failures: dict[str, str] = {}
        self._planned = {job.label: len(job.frames) or 1 for job in jobs}
        self._total = sum(self._planned.values())
        self._finished: Counter[str] = Counter()
        self._counts: Counter[str] = Counter()
        self._warned: set[tuple[str, str]] = set()
        self._bad_workers: list[str] = []
        self._verb = "baked" if jobs[0].bake else "rendered"
        self._start, self._on_terminal = time.monotonic(), sys.stdout.isatty()

    def follow(self, events: Iterable[tuple[Job, Event]]) -> bool:
        """Show the events as they come. Returns False if one of them ended the whole run."""
        columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left")
        bar = Progress(
            *columns,
            console=Console(),
            disable=not self._on_terminal,
            speed_estimate_period=3600,
            redirect_stderr=sys.stderr.isatty(),
        )
        with bar:
            task = bar.add_task("", total=self._total)
            for job, event in events:
                self._note(job, event)
                if event.kind in ("fatal", "unusable"):
                    return False
                bar.update(task, total=self._total, completed=self._finished.total())
        return True

    def summarise(self) -> None:
        click.echo(
            f"{self._counts['frame']} {self._verb}, {self._counts['kept']} kept, {len(self.failures)} of "
            f"{len(self.files)} inputs failed, in {time.monotonic() - self._start:.1f} s"
        )
        for label, cause in self.failures.items():
            click.echo(f"  failed: {label}: {cause}")
        for worker in self._bad_workers:
            click.echo(f"  bad worker: {worker}")

    def _note(self, job: Job, event: Event) -> None:
        label = job.label
        if event.kind == "planned":
            count = len(json.loads(event.text))
            self._total += count - self._planned[label]
            self._planned[label] = count
        elif event.kind == "read":
            self.read.add(event.text)
        elif event.kind == "step":
            self._advance(label, self._finished[label] + 1, event.text)
        elif event.kind in ("frame", "kept"):
            self._counts[event.kind] += 1
            self.files[label].append(Path(event.text))
            finished = self._planned[label] if job.is_movie else self._finished[label] + 1
            self._advance(label, finished, f"{'wrote' if event.kind == 'frame' else 'kept'} {event.text}")
        elif event.kind == "warning" and (label, event.text) not in self._warned:
            self._warned.add((label, event.text))
            complain(f"{label}: warning: {event.text}")
        elif event.kind == "bad worker":
            self._bad_workers.append(event.text)
        elif event.kind in ("failed", "fatal", "unusable") and label not in self.failures:
            self.failures[label] = event.text
            self._finished[label] = self._planned[label]
            complain(f"{label}: {event.text}")

    def _advance(self, label: str, finished: int, line: str) -> None:
        self._finished[label] = min(finished, self._planned[label])
        if not self._on_terminal:
            click.echo(f"[{self._finished.total()}/{self._total}] {line}")
