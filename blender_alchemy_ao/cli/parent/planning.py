"""Makes a job of each input, after checking that the options go together."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import UsageError
from ..job import Job, distinct_names, output_fields
from ..output import files, formats

_SHEET_TYPES = (".png", ".jpg", ".jpeg", ".webp")


def jobs(inputs: Sequence[Path], output: str | None, template: Job) -> list[Job]:
    """`template` holds the options that all inputs share."""
    if template.turntable and not template.frames:
        template = replace(template, frames=list(range(1, template.turntable + 1)), all_frames=False)
    pattern = _pattern(output, template)
    numbered = (
        template.all_frames or len(template.frames) > 1
    ) and pattern.suffix.lower() not in formats.MOVIES
    # A model cannot have a picture's name, so only the pictures among the inputs are at risk.
    outputs = (*formats.PICTURES, *formats.MOVIES)
    protected = [str(path.absolute()) for path in inputs if path.suffix.lower() in outputs]
    made = []
    for path, name in zip(inputs, distinct_names([path.absolute() for path in inputs]), strict=True):
        source = str(files.absolute(path))
        folder, prefix, digits, suffix = output_fields(pattern, name, len(inputs) > 1, numbered)
        place = replace(template, folder=folder, prefix=prefix, digits=digits, suffix=suffix)
        made.append(replace(place, source=source, label=str(path), protected=[source, *protected]))
    return made


def _pattern(output: str | None, job: Job) -> Path:
    default = Path("{name}.exr" if job.passes else "{name}.png")
    pattern = Path(os.path.expanduser(output)) if output else default  # noqa: PTH111  (an unknown user is no error)
    if output and (output.endswith(("/", os.sep)) or os.path.isdir(pattern)):  # noqa: PTH112  (false, not an error, for a bad name)
        pattern /= default
    extension = pattern.suffix.lower()
    if job.passes and extension != ".exr":
        raise UsageError(f"{pattern}: the output must end in .exr, to hold passes")
    if extension not in (kinds := (*formats.PICTURES, *formats.MOVIES)):
        raise UsageError(f"{pattern}: the output must end in {' '.join(kinds)}, or in / for a folder")
    if extension in formats.MOVIES and not (job.frames or job.all_frames):
        raise UsageError(f"{pattern}: a movie needs --turntable or --frames")
    if extension in formats.MOVIES and "#" in pattern.name:
        raise UsageError(f"{pattern}: a movie is one file, and has no # for the frame")
    if job.background == "transparent" and extension in formats.OPAQUE:
        raise UsageError(f"{pattern}: a transparent background needs .png, .webp or .exr")
    return pattern


def check_sheet(sheet: Path, job: Job) -> None:
    if sheet.suffix.lower() not in _SHEET_TYPES:
        raise UsageError(f"{sheet}: a contact sheet must end in {' '.join(_SHEET_TYPES)}")
    if job.extension not in (*_SHEET_TYPES, ".gif"):
        raise UsageError(f"a contact sheet cannot be made of {job.extension} files")
    files.prepare([sheet])
