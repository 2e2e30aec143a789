"""Opens a .blend, or brings a model into an empty scene with Blender's importers."""

from operator import attrgetter
from pathlib import Path
from typing import Any

import bpy

from .errors import InputError
from .formats import IMPORTERS, check_input


def load(path: Path, *, run_scripts: bool) -> None:
    check_input(path)
    suffix = path.suffix.lower()
    result: Any
    try:
        if suffix == ".blend":
            result = bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=run_scripts)
        else:
            bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
            result = attrgetter(IMPORTERS[suffix])(bpy.ops)(filepath=str(path))
    except RuntimeError as error:
        raise InputError(f"cannot be read: {operator_message(error)}") from error
    if "FINISHED" not in result:
        raise InputError("cannot be read: Blender's importer gave up")


def operator_message(error: Exception) -> str:
    """The cause of an operator's failure, without the traceback that Blender may wrap it in."""
    lines = [
        line.strip() for line in str(error).splitlines() if line.strip() and not line.startswith("Location:")
    ]
    return (lines[-1] if lines else type(error).__name__).removeprefix("Error: ").removeprefix("Alchemy AO: ")
