"""Finds the files that the arguments stand for."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from ..output.formats import INPUTS


def expand(arguments: Iterable[str]) -> list[Path]:
    """An argument that leads to no model stays as it is, to fail under its own name."""
    found: dict[str, Path] = {}
    for argument in map(os.path.expanduser, arguments):
        for path in _matches(argument) or [Path(argument)]:
            found.setdefault(os.path.normcase(path.absolute()), path)
    return list(found.values())


def _matches(argument: str) -> list[Path]:
    if os.path.lexists(argument):
        return models_in(Path(argument))
    # Windows' shells leave patterns to the program.
    paths = map(Path, sorted(glob.glob(argument, recursive=True)))  # noqa: PTH207  (the pattern may be absolute)
    return [model for path in paths for model in models_in(path) or [path] if _is_model(model)]


def models_in(folder: Path) -> list[Path]:
    """With its subfolders, but for hidden ones. Nothing if it is no folder."""
    found = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        found += [path for name in sorted(names) if _is_model(path := Path(parent, name))]
    return found


def _is_model(path: Path) -> bool:
    # macOS leaves a ._ twin of each file on other systems' disks.
    return path.suffix.lower() in INPUTS and not path.name.startswith(".")
