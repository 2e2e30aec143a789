"""Makes a job of each input, after checking that the options go together."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import UsageError
from ..job import Job, distinct_names, folded, is_made_up, longer_names, output_fields
from ..output import files, formats, recipes
from .inputs import expand

BAKE_FORMS = ("texture", "vertex-colors", "maps")
_SHEET_TYPES = (".png", ".jpg", ".jpeg", ".webp")


def jobs(inputs: Sequence[Path], output: str | None, template: Job) -> list[Job]:
    """`template` holds the options that all inputs share."""
    if template.panorama and (template.studio or template.turntable):
        raise UsageError("--panorama does not go with --studio or --turntable")
    if template.panorama and template.size and template.size[0] != 2 * template.size[1]:
        raise UsageError("a panorama's --size must be twice as wide as high")
    if template.turntable and not template.frames:
        template = replace(template, frames=list(range(1, template.turntable + 1)), all_frames=False)
    pattern = _pattern(output, template)
    numbered = (
        template.all_frames or len(template.frames) > 1
    ) and pattern.suffix.lower() not in formats.MOVIES
    return _placed(inputs, pattern, template, numbered)


def bake_jobs(sources: Sequence[str], output: str | None, template: Job) -> list[Job]:
    kind = (template.bake_type or "ao").upper().replace("-", "_")
    suffix = (
        (".exr" if kind == "POSITION" else ".png")
        if template.bake == "maps" or kind != "AO"
        else formats.MODEL
    )
    pattern = (
        _in_folder(output, Path(f"{{name}}{suffix}")) if output else Path(f"{{name}}_{kind.lower()}{suffix}")
    )
    form = template.bake or ("texture" if pattern.suffix.lower() == formats.MODEL else "maps")
    if pattern.suffix.lower() not in (kinds := (".png", ".exr") if form == "maps" else (formats.MODEL,)):
        raise UsageError(f"{pattern}: the output must end in {' '.join(kinds)}, or in / for a folder")
    if kind != "AO" and form != "maps":
        raise UsageError(f"glTF holds only AO: --type {template.bake_type} needs --as maps")
    # The outputs may lie in a folder of inputs, where the next run must not take them for more.
    named = {Path(source) for source in sources}
    inputs = [path for path in expand(sources) if path in named or not _is_baked(path)]
    if not inputs:
        raise UsageError("every model there was made by this command: name one to bake it again")
    made = _placed(inputs, pattern, replace(template, bake=form, bake_type=kind), numbered=False)
    longer = longer_names(made) if form == "maps" else {}
    return [replace(job, longer_names=longer.get(folded(job.path_of(0).stem), ())) for job in made]


def _is_baked(path: Path) -> bool:
    return (
        path.suffix.lower() == formats.MODEL and os.access(path, os.R_OK) and recipes.read(path) is not None
    )


def _placed(inputs: Sequence[Path], pattern: Path, template: Job, numbered: bool) -> list[Job]:
    # Only inputs of the outputs' kinds are at risk.
    outputs = (*formats.PICTURES, *formats.MOVIES, pattern.suffix.lower())
    protected = [str(path.absolute()) for path in inputs if path.suffix.lower() in outputs]
    made, template = [], replace(template, is_name_made_up=is_made_up(pattern, len(inputs) > 1))
    for path, name in zip(inputs, distinct_names([path.absolute() for path in inputs]), strict=True):
        source = str(files.absolute(path))
        folder, prefix, digits, suffix = output_fields(pattern, name, len(inputs) > 1, numbered)
        place = replace(template, folder=folder, prefix=prefix, digits=digits, suffix=suffix)
        made.append(replace(place, source=source, label=str(path), protected=[source, *protected]))
    return made


def _in_folder(output: str, name: Path) -> Path:
    """With that name, if it is a folder."""
    path = Path(os.path.expanduser(output))  # noqa: PTH111  (an unknown user is no error)
    return path / name if output.endswith(("/", os.sep)) or os.path.isdir(path) else path  # noqa: PTH112  (false, not an error, for a bad name)


def _pattern(output: str | None, job: Job) -> Path:
    default = Path("{name}.exr" if job.passes else "{name}.png")
    pattern = _in_folder(output, default) if output else default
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
