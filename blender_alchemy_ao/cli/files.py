"""Writes a file so that it has its own name only once it is whole, and tells files apart."""

import os
import time
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError

# Windows refuses to replace a file that is open, and virus scanners open each new one for a moment.
_PAUSES = (0.05, 0.2, 0.5, 1.5)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a hidden path to write to, which then takes the place of `path`."""
    partial = path.with_name(f".{path.stem}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
        partial.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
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
        except IsADirectoryError as error:
            raise InputError(f"cannot write {path}: it is a folder") from error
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
