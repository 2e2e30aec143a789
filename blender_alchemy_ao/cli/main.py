"""The command's arguments."""

import io
import sys
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any, Literal

import click

from ..data.bake import BakeType
from .errors import InputError, UsageError
from .job import Job, distinct_names
from .output import files
from .parent import arguments, cluster, contact_sheet, inputs, local, planning
from .parent.process import Blender
from .parent.report import Report, complain
from .parent.shared_options import shared_options

_INTERRUPTED = 130
_BAKE_TYPES = [kind.name.lower().replace("_", "-") for kind in BakeType]


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="blender-alchemy-ao")
def command() -> None:
    """Render and bake .blend files and models with the Alchemy AO engine."""


@command.command(cls=arguments.RenderCommand)
@click.argument("sources", metavar="INPUTS...", nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="A .png, .jpg, .webp, .exr, .mp4 or .gif path, or a folder/. #### is the frame, {name} the input.",
)
@click.option(
    "--studio", is_flag=True, help="Frame tightly, in studio light, with a soft shadow on a plain backdrop."
)
@click.option(
    "--background",
    callback=arguments.background,
    metavar="transparent|COLOUR",
    help="Show this in place of the world.",
)
@click.option("--camera", metavar="NAME", help="Look through this camera of the file.")
@click.option("--size", callback=arguments.size, metavar="WxH", help="The frame's size in pixels.")
@click.option(
    "--frames",
    callback=arguments.frames,
    metavar="A..B,C|all",
    help="Frames to render. Default: the scene's current one.",
)
@click.option("--view", metavar="VIEW", help="A debug view, such as ao or normal.")
@click.option(
    "--passes",
    is_flag=False,
    flag_value="all",
    callback=arguments.passes,
    metavar="[A,B]",
    help="Write the usual passes, or those listed, to multilayer EXR.",
)
@click.option("--clay", is_flag=True, help="Replace every material with clay.")
@click.option(
    "--turntable",
    type=click.IntRange(1, arguments.LAST_FRAME),
    metavar="N",
    help="Orbit the subject in N frames.",
)
@click.option(
    "--panorama", is_flag=True, help="A 360° picture, twice as wide as high, for a panorama viewer."
)
@click.option(
    "--contact-sheet",
    "--sheet",
    "sheet_path",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="PATH",
    help="Also put the pictures on one page.",
)
@click.option(
    "--chunk-size",
    type=click.IntRange(1),
    default=10,
    metavar="N",
    help="Frames per cluster task. Default: 10.",
)
@shared_options
def render(
    sources: Sequence[str],
    output: str | None,
    frames: list[int] | Literal["all"],
    sheet_path: Path | None,
    processes: int | None,
    scheduler: str | None,
    chunk_size: int,
    **options: Any,
) -> int:
    """Render each of INPUTS: .blend, glTF, OBJ, FBX, STL, PLY, Alembic or USD files, folders or patterns."""
    template = Job(frames=[] if frames == "all" else frames, all_frames=frames == "all", **options)
    jobs = planning.jobs(inputs.expand(sources), output, template)
    if sheet_path:
        planning.check_sheet(sheet_path, jobs[0])
    return _run(jobs, processes, scheduler, chunk_size, sheet_path)


@command.command()
@click.argument("sources", metavar="INPUTS...", nargs=-1, required=True)
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="A .glb path, a .png or .exr one for maps, or a folder/. {name} is the input.",
)
@click.option(
    "--as", "bake", type=click.Choice(planning.BAKE_FORMS),
    help="glTF with an occlusion texture (the default), glTF with vertex colours, or the maps alone.",
)  # fmt: skip
@click.option(
    "--type",
    "bake_type",
    type=click.Choice(_BAKE_TYPES, case_sensitive=False),
    help="What the maps hold. Default: ao.",
)
@click.option(
    "--size",
    callback=arguments.texture_size,
    default="1024",
    metavar="N",
    help="The texture's width and height. Default: 1024.",
)
@shared_options
def bake(
    sources: Sequence[str], output: str | None, processes: int | None, scheduler: str | None, **options: Any
) -> int:
    """Bake AO for each of INPUTS, which are as for render, and are never changed."""
    return _run(planning.bake_jobs(sources, output, Job(**options)), processes, scheduler)


def _run(
    jobs: Sequence[Job],
    processes: int | None,
    scheduler: str | None,
    chunk_size: int = 1,
    sheet_path: Path | None = None,
) -> int:
    if scheduler:
        events = cluster.run(jobs, scheduler, chunk_size)
    else:
        events = local.run(jobs, processes or local.usual_processes(jobs))
    report = Report(jobs)
    try:
        with closing(events):
            if not report.follow(events):
                return 1
    except KeyboardInterrupt:
        made = "files" if jobs[0].bake else "frames"
        complain(f"interrupted; finished {made} are kept, and --resume does the rest")
        return _INTERRUPTED
    report.summarise()
    if sheet_path:
        _write_sheet(sheet_path, jobs, report)
    return 1 if report.failures else 0


@command.command()
@click.option("--self-test", is_flag=True, help="Also render small scenes whose right picture is known.")
def doctor(self_test: bool) -> int:
    """Report Blender's version, GPU back end and driver, or what is missing."""
    with Blender() as blender:
        for event in blender.run("self-test" if self_test else "describe"):
            if event.kind in ("started", "check"):
                click.echo(event.text)
            elif event.kind != "done":
                raise UsageError(event.text)
    return 0


def _write_sheet(path: Path, jobs: Sequence[Job], report: Report) -> None:
    """The first picture of each input, or all the pictures of a single one."""
    made = {job.label: sorted(report.files[job.label]) for job in jobs}
    names = distinct_names([Path(job.source) for job in jobs])
    pictures = {name: paths[0] for name, paths in zip(names, made.values(), strict=True) if paths}
    if len(jobs) == 1:
        pictures = {picture.stem: picture for picture in made[jobs[0].label]}
    taken: list[str | Path] = [
        *report.read,
        *jobs[0].protected,
        *(picture for paths in made.values() for picture in paths),
    ]
    if files.identities([path]) & files.identities(taken):
        raise UsageError(f"the contact sheet {path} is an input or a frame, and is not overwritten")
    if pictures:
        contact_sheet.write(path, pictures)
        click.echo(f"wrote {path.absolute()}")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # On Windows a pipe or log file has a code page, which lacks most letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        # On Windows, click would expand patterns and variables in every argument.
        code = command.main(prog_name="alchemy-ao", standalone_mode=False, windows_expand_args=False)
    except click.Abort:
        code = _INTERRUPTED
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        code = error.exit_code
    except click.ClickException as error:
        complain(error.format_message())
        code = error.exit_code
    except (UsageError, InputError) as error:
        complain(str(error))
        code = 1
    sys.exit(code)
