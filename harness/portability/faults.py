"""What the checks read, and what they report."""

import re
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


def covering(variants: Iterable[Variant]) -> list[Variant]:
    """Each file with each set of flags, and enough of their node trees to hold every line."""
    chosen, seen = [], set[object]()
    for variant in sorted(variants, key=lambda item: -sum(len(text) for _, text in item.inserts)):
        lines = {line for _, text in variant.inserts for line in unnumbered_lines(text)}
        if not (parts := {variant[:3], *lines}) <= seen:
            chosen.append(variant)
            seen |= parts
    return chosen


def unnumbered_lines(code: str) -> set[str]:
    return set(re.sub(r"\b(v|relayed)\d+|\[\d+\](\.[xyzw]\b)?", "", code).splitlines())


def report(check: str, programs: int, faults: Iterable[Fault]) -> str:
    """A fault in a shared file is listed once, with the programs that include it."""
    files: dict[str, set[str]] = {}
    for fault in faults:
        files.setdefault(fault.text, set()).add(fault.file)
    lines = [f"{text}\n    in {', '.join(sorted(names))}" for text, names in files.items()]
    return "\n".join([*lines, f"{check}: {len(files)} faults in {programs} programs"])
