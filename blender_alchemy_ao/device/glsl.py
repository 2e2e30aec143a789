"""Reads ``shaders/``: resolves includes and variants, and lifts out the declarations.

Blender wants a shader's interface described in Python. Reading it from the GLSL keeps it in one place.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the folder inside the package; the extension and a checkout have it alongside.
SHADER_FOLDER = _PACKAGE / "shaders" if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent / "shaders"

_INCLUDE = re.compile(r'#include (?:"(?P<file>[\w./]+)"|<(?P<insert>\w+)>)')
_CONDITION = re.compile(r"#if(?P<negated>n?)def (?P<flag>\w+)")
_COMMENT = re.compile(r"\s*//.*")
_DECLARATION = re.compile(
    r"(?:layout\((?P<layout>\w+)\) )?(?:(?P<qualifier>flat|readonly) )?(?P<storage>uniform|in|out|shared) "
    r"(?P<type>\w+) (?P<name>\w+)(?:\[(?P<length>\d+)\])?;"
)


@dataclass(frozen=True)
class Declaration:
    storage: str
    type: str
    name: str
    layout: str | None
    qualifier: str | None
    length: int


@dataclass(frozen=True)
class Stage:
    code: str
    declarations: tuple[Declaration, ...]


def load(file: str, flags: frozenset[str], inserts: dict[str, str]) -> Stage:
    """Read one stage. ``#ifdef`` tests `flags`, and ``#include <name>`` stands for ``inserts[name]``."""
    code, declarations = [], []
    for line in _expand(_read(file), flags, inserts, set()):
        if found := _DECLARATION.fullmatch(line):
            words = found.group("storage", "type", "name", "layout", "qualifier")
            declarations.append(Declaration(*words, int(found["length"] or 0)))
        elif line:
            code.append(line)
    return Stage("\n".join(code) + "\n", tuple(declarations))


@cache
def _read(file: str) -> str:
    return (SHADER_FOLDER / file).read_text(encoding="utf-8")


def _expand(text: str, flags: frozenset[str], inserts: dict[str, str], seen: set[str]) -> Iterator[str]:
    taken: list[bool] = []
    for line in _COMMENT.sub("", text).splitlines():
        if condition := _CONDITION.fullmatch(line):
            taken.append((condition["flag"] in flags) != bool(condition["negated"]))
        elif line == "#else":
            taken[-1] = not taken[-1]
        elif line == "#endif":
            taken.pop()
        elif not all(taken):
            continue
        elif not (include := _INCLUDE.fullmatch(line)):
            yield line
        elif include["insert"]:
            yield from _expand(inserts[include["insert"]], flags, inserts, seen)
        elif include["file"] not in seen:
            seen.add(include["file"])
            yield from _expand(_read(include["file"]), flags, inserts, seen)
