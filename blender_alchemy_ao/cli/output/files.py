"""Writes a file so that it has its own name only once it is whole, and tells files apart."""

import hashlib
import os
import tempfile
import time
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError
from ..job import folded
from . import owners

# Windows refuses to replace a file that is open, and virus scanners open each new one for a moment.
_PAUSES = (0.05, 0.2, 0.5, 1.5)
# In bytes. It leaves room for what is added, even where a name may have only 143.
_LONGEST_SHORT_NAME = 80


def absolute(path: Path) -> Path:
    """Without the // that a POSIX path may start with, which Blender takes for the open file's folder."""
    path = path.absolute()
    return Path("/", *path.parts[1:]) if path.root == "//" else path


def short_name(path: Path) -> str:
    """Stands for the file's name within the name of a hidden file beside it."""
    if len(os.fsencode(path.name)) <= _LONGEST_SHORT_NAME:
        return path.name
    return hashlib.sha256(folded(path.name).encode(errors="replace")).hexdigest()[:16]


@contextmanager
def naming_failures(path: Path, place: str = "") -> Iterator[None]:
    """The system's own message would name a temporary file, or none."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}{place}") from error


def prepare(paths: Sequence[Path]) -> None:
    """Makes the folder that the paths share, and fails now if one of them could not be written later."""
    longest = max(paths, key=lambda path: len(path.name))
    with naming_failures(longest):
        longest.parent.mkdir(parents=True, exist_ok=True)
        # Only the file system knows which names it takes.
        with tempfile.TemporaryDirectory(prefix=".", dir=longest.parent) as trial:
            Path(trial, longest.name).touch()
        (partial := _partial(longest)).touch()
        partial.unlink()
        for path in paths:
            if path.is_dir():
                raise InputError(f"cannot write {path}: it is a folder")
        _remove_abandoned(paths)


def _partial(path: Path) -> Path:
    return path.with_name(f".{short_name(path)}.{owners.new_tag()}.partial")


def _remove_abandoned(paths: Sequence[Path]) -> None:
    """What killed processes had written of these files."""
    names = {f".{short_name(path)}" for path in paths}
    for partial in paths[0].parent.glob(".*.partial"):
        name, _, tag = partial.stem.rpartition(".")
        if name in names and owners.has_ended(tag):
            with suppress(PermissionError):  # another user's
                partial.unlink(missing_ok=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a hidden path that no other run uses. What is written there then takes the place of `path`."""
    partial = _partial(path)
    with naming_failures(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            with partial.open("rb+") as file:
                os.fsync(file.fileno())
            _rename(partial, path)
        finally:
            partial.unlink(missing_ok=True)


def _rename(partial: Path, path: Path) -> None:
    for pause in (*_PAUSES, None):
        try:
            partial.replace(path)
        except PermissionError as error:
            if pause is None:
                raise InputError(f"cannot replace {path}: is it open in another program?") from error
            time.sleep(pause)
        else:
            return


def identities(paths: Iterable[str | Path]) -> set[Hashable]:
    """The same for every name and link that leads to one file."""
    found: set[Hashable] = set()
    for path in filter(os.path.isfile, paths):  # false, not an error, for a bad name
        status = Path(path).stat()
        # Some of Windows' network drives give every file the number 0.
        found.add((status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(Path(path).resolve()))
    return found
