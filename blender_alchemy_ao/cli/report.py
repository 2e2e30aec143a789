"""Progress, errors and the summary. Only errors and warnings go to stderr."""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Sequence

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

from .job import Job
from .process import Event


def complain(message: str) -> None:
    click.echo(f"alchemy-ao: {' '.join(message.splitlines())}", file=sys.stderr)


def follow(jobs: Sequence[Job], events: Iterable[tuple[Job, Event]]) -> bool:
    """Show the events as they come. Returns whether every input was rendered."""
    total = sum(len(job.frames) or 1 for job in jobs)
    counts: Counter[str] = Counter()
    finished: Counter[str] = Counter()
    failures: dict[str, str] = {}
    warned: set[tuple[str, str]] = set()
    start, on_terminal = time.monotonic(), sys.stdout.isatty()
    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), "left")
    bar = Progress(
        *columns,
        console=Console(),
        disable=not on_terminal,
        speed_estimate_period=3600,
        redirect_stderr=sys.stderr.isatty(),
    )
    with bar:
        task = bar.add_task("", total=total)
        for job, event in events:
            if event.kind in ("frame", "kept"):
                counts[event.kind] += 1
                finished[job.label] += 1
                bar.advance(task)
                if not on_terminal:
                    verb = "wrote" if event.kind == "frame" else "kept"
                    click.echo(f"[{counts.total()}/{total}] {verb} {event.text}")
            elif event.kind == "warning" and (job.label, event.text) not in warned:
                warned.add((job.label, event.text))
                complain(f"{job.label}: warning: {event.text}")
            elif event.kind in ("failed", "fatal") and job.label not in failures:
                failures[job.label] = event.text
                complain(f"{job.label}: {event.text}")
                if event.kind == "fatal":
                    return False
                bar.advance(task, (len(job.frames) or 1) - finished[job.label])
    click.echo(
        f"{counts['frame']} rendered, {counts['kept']} kept, {len(failures)} of {len(jobs)} inputs failed, "
        f"in {time.monotonic() - start:.1f} s"
    )
    for label, cause in failures.items():
        click.echo(f"  failed: {label}: {cause}")
    return not failures
