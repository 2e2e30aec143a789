"""One input to render, as plain data that crosses processes, and the names of its frames."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_NAME = "{name}"
_DIGITS = re.compile(r"#+(?!.*#)")


@dataclass(frozen=True)
class Job:
    """Paths are absolute, since a cluster's workers have another working folder."""

    source: str
    label: str  # the input as the user typed it
    folder: str
    prefix: str  # a frame's file name is the prefix, its number, then the suffix
    digits: int  # 0 for a single picture without a number
    suffix: str
    frames: Sequence[int]  # none means the scene's current frame
    protected: Sequence[str]  # files that must not be overwritten
    resume: bool = False
    size: Sequence[int] | None = None
    hdri: str | None = None
    view: str | None = None
    preset: str | None = None
    settings: Sequence[Sequence[str]] = ()
    passes: Sequence[str] = ()
    clay: bool = False
    turntable: int | None = None
    run_scripts: bool = False
    timeout: float = 3600

    def path_of(self, frame: int) -> Path:
        number = f"{frame:0{self.digits}d}" if self.digits else ""
        return Path(self.folder) / f"{self.prefix}{number}{self.suffix}"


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


def distinct_names(inputs: Sequence[Path]) -> list[str]:
    """Each input's stem, with its type and then its folders added while it clashes with another's."""
    names = [path.stem for path in inputs]
    for depth in range(1, max(len(path.absolute().parts) for path in inputs)):
        counts = Counter(name.casefold() for name in names)
        names = [
            "_".join(path.absolute().parts[-depth:]).replace(".", "_")
            if counts[name.casefold()] > 1
            else name
            for path, name in zip(inputs, names, strict=True)
        ]
    return names
