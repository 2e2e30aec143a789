"""The command's arguments."""

import re
import sys
from collections.abc import Generator, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import click

from . import cluster, formats, process, report
from .errors import InputError, UsageError
from .job import Job, distinct_names, output_fields
from .process import Event

_LONGEST_SIDE = 65536
_LAST_FRAME = 1048574
_INTERRUPTED = 130


def _size(_context: Any, _option: Any, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    found = re.fullmatch(r"(\d+)[x×](\d+)", text.lower())
    # Blender's own limits.
    if not found or not all(4 <= int(side) <= _LONGEST_SIDE for side in found.groups()):
        raise click.BadParameter(f'"{text}" is not WIDTHxHEIGHT, each from 4 to {_LONGEST_SIDE}')
    return int(found[1]), int(found[2])


def _frames(_context: Any, _option: Any, text: str | None) -> list[int]:
    frames: list[int] = []
    for part in text.split(",") if text is not None else ():
        found = re.fullmatch(r"(-?\d+)(?:\.\.(-?\d+))?", part.strip())
        if not found or not -_LAST_FRAME <= int(found[1]) <= int(found[2] or found[1]) <= _LAST_FRAME:
            raise click.BadParameter(f'"{part}" is not a frame or a rising range such as 1..48')
        frames += range(int(found[1]), int(found[2] or found[1]) + 1)
    return list(dict.fromkeys(frames))


def _settings(_context: Any, _option: Any, texts: Sequence[str]) -> list[list[str]]:
    for text in texts:
        if "=" not in text:
            raise click.BadParameter(f'"{text}" is not NAME=VALUE')
    return [[part.strip() for part in text.split("=", 1)] for text in texts]


def _passes(_context: Any, _option: Any, text: str | None) -> list[str]:
    return [name.strip().lower().replace(" ", "_") for name in text.split(",")] if text else []


def _absolute(_context: Any, _option: Any, path: Path | None) -> str | None:
    return str(path.absolute()) if path else None


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="blender-alchemy-ao")
def command() -> None:
    """Render .blend files and models with the Alchemy AO engine."""


@command.command()
@click.argument("inputs", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="A .png, .jpg or .exr path. #### is the frame, {name} the input.",
)
@click.option("--size", callback=_size, metavar="WxH", help="The frame's size in pixels.")
@click.option(
    "--frames", callback=_frames, metavar="A..B,C", help="Frames to render. Default: the scene's current one."
)
@click.option("--resume", is_flag=True, help="Keep the frames that are already whole.")
@click.option(
    "--hdri",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    callback=_absolute,
    help="Light the scene with this image.",
)
@click.option("--view", metavar="VIEW", help="A debug view, such as ao or normal.")
@click.option("--preset", metavar="NAME", help="draft, default, accurate, a saved preset, or its .py file.")
@click.option(
    "--set",
    "settings",
    multiple=True,
    callback=_settings,
    metavar="NAME=VALUE",
    help="Any setting. Repeatable.",
)
@click.option(
    "--passes",
    is_flag=False,
    flag_value="all",
    callback=_passes,
    metavar="[A,B]",
    help="Write all passes, or those listed, to multilayer EXR.",
)
@click.option("--clay", is_flag=True, help="Replace every material with clay.")
@click.option(
    "--turntable", type=click.IntRange(1, _LAST_FRAME), metavar="N", help="Orbit the subject in N frames."
)
@click.option("--run-scripts", is_flag=True, help="Let scripts and drivers inside a .blend run.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=3600,
    metavar="SECONDS",
    help="Give up on an input after this long without a frame. Default: 3600.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Render on this Dask cluster. Storage must be shared.")
@click.option(
    "--chunk-size",
    type=click.IntRange(1),
    default=10,
    metavar="N",
    help="Frames per cluster task. Default: 10.",
)
def render(
    inputs: Sequence[Path], output: Path | None, scheduler: str | None, chunk_size: int, **options: Any
) -> int:
    """Render each of INPUTS: .blend, glTF, OBJ, FBX, STL, PLY or USD."""
    jobs = _jobs(inputs, output, options)
    events = cluster.run(jobs, scheduler, chunk_size) if scheduler else _run_here(jobs)
    try:
        with closing(events):
            return 0 if report.follow(jobs, events) else 1
    except KeyboardInterrupt:
        report.complain("interrupted; finished frames are kept, and --resume does the rest")
        return _INTERRUPTED


@command.command()
def doctor() -> int:
    """Report Blender's version, GPU back end and driver, or what is missing."""
    for event in process.run(None):
        if event.kind == "started":
            click.echo(event.text)
        elif event.kind != "done":
            raise UsageError(event.text)
    return 0


def _jobs(inputs: Sequence[Path], output: Path | None, options: dict[str, Any]) -> list[Job]:
    default = Path("{name}.exr" if options["passes"] else "{name}.png")
    pattern = output / default if output and output.is_dir() else output or default
    if pattern.suffix.lower() not in ([".exr"] if options["passes"] else formats.OUTPUTS):
        kinds = ".exr, to hold passes" if options["passes"] else " ".join(formats.OUTPUTS)
        raise UsageError(f"{pattern}: the output must end in {kinds}")
    if options["turntable"] and not options["frames"]:
        options["frames"] = list(range(1, options["turntable"] + 1))
    if options["preset"] and options["preset"].endswith(".py"):
        options["preset"] = str(Path(options["preset"]).absolute())
    inputs = list({path.absolute(): path for path in inputs}.values())
    # A model cannot have a picture's name, so only the pictures among the inputs are at risk.
    protected = [str(path.absolute()) for path in inputs if path.suffix.lower() in formats.OUTPUTS]
    jobs = []
    for path, name in zip(inputs, distinct_names(inputs), strict=True):
        source = str(path.absolute())
        fields = output_fields(pattern, name, len(inputs) > 1, len(options["frames"]) > 1)
        jobs.append(Job(source, str(path), *fields, protected=[source, *protected], **options))
    return jobs


def _run_here(jobs: Sequence[Job]) -> Generator[tuple[Job, Event], None, None]:
    for job in jobs:
        try:
            formats.check_input(Path(job.source))
        except (InputError, OSError) as error:
            yield job, Event("failed", getattr(error, "strerror", None) or str(error))
        else:
            yield from ((job, event) for event in process.run(job))


def main() -> None:
    try:
        code = command.main(prog_name="alchemy-ao", standalone_mode=False)
    except click.Abort:
        code = _INTERRUPTED
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        code = error.exit_code
    except click.ClickException as error:
        report.complain(error.format_message())
        code = error.exit_code
    except UsageError as error:
        report.complain(str(error))
        code = 1
    sys.exit(code)
