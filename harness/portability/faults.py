"""What the checks read, and what they report."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from blender_alchemy_ao.device.description import Variant


class Fault(NamedTuple):
    file: str  # of the program
    text: str


def logged_variants(folder: Path) -> list[Variant]:
    """The programs that ran with this folder as their log."""
    return [Variant.load(path) for path in sorted(folder.glob("*.json"))]


def report(check: str, programs: int, faults: Iterable[Fault]) -> str:
    """A fault in a shared file is listed once, with the programs that include it."""
    files: dict[str, set[str]] = {}
    for fault in faults:
        files.setdefault(fault.text, set()).add(fault.file)
    lines = [f"{text}\n    in {', '.join(sorted(names))}" for text, names in files.items()]
    return "\n".join([*lines, f"{check}: {len(files)} faults in {programs} programs"])
