"""What the checks read, and what they report."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, TypeVar

from blender_alchemy_ao.device.description import Variant

Item = TypeVar("Item")


class Fault(NamedTuple):
    file: str  # of the program
    text: str


def logged_variants(folder: Path) -> list[Variant]:
    """The programs that ran with this folder as their log."""
    return [Variant.load(path) for path in sorted(folder.glob("*.json"))]


def covering(parts_of: dict[Item, set[str]]) -> list[Item]:
    """A few of the items that have every part between them. The compilers are too slow for all."""
    chosen, left = [], parts_of
    while left:
        chosen.append(max(left, key=lambda item: len(left[item])))
        taken = left[chosen[-1]]
        left = {item: rest for item, parts in left.items() if (rest := parts - taken)}
    return chosen


def parts_in(code: str, variant: Variant) -> set[str]:
    """Each line, less what the generator numbers or packs, and the program's files with each flag."""
    plain = re.sub(r"\b(v|relayed)\d+|\[\d+\](\.[xyzw]\b)?|(?<=uniform_members\.)\w+", "", code)
    return {
        *plain.splitlines(),
        *(f"{variant.vertex} {variant.file} {flag}" for flag in ("", *variant.flags)),
    }


def report(check: str, programs: int, faults: Iterable[Fault]) -> str:
    """A fault in a shared file is listed once, with the programs that include it."""
    files: dict[str, set[str]] = {}
    for fault in faults:
        files.setdefault(fault.text, set()).add(fault.file)
    lines = [f"{text}\n    in {', '.join(sorted(names))}" for text, names in files.items()]
    return "\n".join([*lines, f"{check}: {len(files)} faults in {programs} programs"])
