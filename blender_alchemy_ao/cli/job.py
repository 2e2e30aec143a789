"""One input to render or bake, as plain data that crosses processes, and the names of its frames."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath

MOVIES = (".mp4", ".gif")
_NAME = "{name}"
_DIGITS = re.compile(r"#+(?!.*#)")


@dataclass(frozen=True)
class Job:
    """Paths are absolute, since a cluster's workers have another working folder."""

    source: str = ""
    label: str = ""  # the input as the user typed it
    folder: str = ""
    prefix: str = ""  # a frame's file name is the prefix, its number, then the suffix
    digits: int = 0  # 0 for a single picture without a number
    suffix: str = ""
    frames: Sequence[int] = ()  # none means the scene's current frame
    protected: Sequence[str] = ()  # files that must not be overwritten
    is_name_made_up: bool = False  # from the input's
    longer_names: Sequence[str] = ()  # other jobs' stems that start as one of this job's maps could
    all_frames: bool = False  # the scene's whole range, in place of `frames`
    resume: bool = False
    strict: bool = False
    size: Sequence[int] | None = None
    hdri: str | None = None
    view: str | None = None
    preset: str | None = None
    settings: Sequence[Sequence[str]] = ()
    passes: Sequence[str] = ()
    clay: bool = False
    studio: bool = False
    background: str | None = None  # "transparent", or #rrggbb
    up: str | None = None
    camera: str | None = None
    scene: str | None = None
    turntable: int | None = None
    panorama: bool = False
    bake: str | None = None  # texture, vertex-colors or maps; None for a render
    bake_type: str | None = None  # of the maps
    run_scripts: bool = False
    timeout: float = 3600
    run: str = ""  # on a cluster: marks this run's frames, so that a chunk tried again skips them
    plan_only: bool = False  # on a cluster: only say which frames there are

    @property
    def is_blend(self) -> bool:
        return self.source.lower().endswith(".blend")

    @property
    def is_movie(self) -> bool:
        return self.extension in MOVIES

    @property
    def extension(self) -> str:
        return self.path_of(0).suffix.lower()

    def path_of(self, frame: int) -> Path:
        number = f"{frame:0{self.digits}d}" if self.digits else ""
        return Path(self.folder) / f"{self.prefix}{number}{self.suffix}"


def map_path(job: Job, ending: str) -> Path:
    """`ending` is an underscore and a material's name, or nothing. A second keeps it from another job's."""
    path = job.path_of(0)
    if any(f"{folded(path.stem + ending)}_".startswith(f"{name}_") for name in job.longer_names):
        ending = f"_{ending}"
    return path.with_stem(path.stem + ending)


def output_fields(
    pattern: Path, name: str, many_inputs: bool, many_frames: bool
) -> tuple[str, str, int, str]:
    """A job's folder, prefix, digits and suffix. What the pattern lacks to keep files apart is added."""
    file = pattern.name
    if many_inputs and _NAME not in str(pattern):
        file = f"{_NAME}_{file}"
    if many_frames and "#" not in file:
        file = f"{file.removesuffix(pattern.suffix)}_####{pattern.suffix}"
    # Split first: an input's name may hold a # of its own.
    found = _DIGITS.search(file)
    prefix, digits, suffix = (
        (file[: found.start()], len(found[0]), file[found.end() :]) if found else (file, 0, "")
    )
    folder = Path(str(pattern.parent).replace(_NAME, name)).absolute()
    return str(folder), prefix.replace(_NAME, name), digits, suffix.replace(_NAME, name)


def is_made_up(pattern: Path, many_inputs: bool) -> bool:
    return many_inputs or _NAME in str(pattern)


def longer_names(jobs: Sequence[Job]) -> dict[str, list[str]]:
    """By each stem, those that go on from it with an underscore."""
    found: dict[str, list[str]] = {}
    for stem in (folded(job.path_of(0).stem) for job in jobs):
        for underscore in re.finditer("_", stem):
            found.setdefault(stem[: underscore.start()], []).append(stem)
    return found


def distinct_names(inputs: Sequence[PurePath]) -> list[str]:
    """Each absolute path's stem, with its type and then its folders added while it clashes with another's."""
    names = [path.stem for path in inputs]
    for depth in range(1, max(len(path.parts) for path in inputs) + 1):
        counts = Counter(map(folded, names))
        names = [
            re.sub(r"[.:/\\]", "_", "_".join(path.parts[-depth:])) if counts[folded(name)] > 1 else name
            for path, name in zip(inputs, names, strict=True)
        ]
    # Only letter case tells the rest apart.
    seen: Counter[str] = Counter()
    for index, name in enumerate(names):
        seen[folded(name)] += 1
        if seen[folded(name)] > 1:
            names[index] = f"{name}_{seen[folded(name)]}"
    return names


def folded(name: str) -> str:
    """Windows and macOS take names for the same whatever their case, and macOS whatever their composition."""
    return unicodedata.normalize("NFC", name).casefold()
