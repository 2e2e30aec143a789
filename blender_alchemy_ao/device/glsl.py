"""Reads ``shaders/``: resolves includes and variants, and lifts out the declarations.

Blender wants a shader's interface described in Python. Reading it from the GLSL keeps it in one place.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from ..data import constants
from .pruning import reached_from_main

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the folder inside the package; the extension and a checkout have it alongside.
SHADER_FOLDER = _PACKAGE / "shaders" if (_PACKAGE / "shaders").is_dir() else _PACKAGE.parent / "shaders"

_INCLUDE = re.compile(r'#include (?:"(?P<file>[\w./]+)"|<(?P<insert>\w+)>)')
_CONDITION = re.compile(r"#if(?P<negated>n?)def (?P<flag>\w+)")
_LOOP = re.compile(
    r"#unroll <(?P<insert>\w+)>\n(?P<loop>(?P<indent> *)for \(int (?P<index>\w+) = 0;.*\n"
    r"(?P<body>(?:.*\n)*?)(?P=indent)\})"
)
# A software rasteriser runs a loop a quarter faster when it is written out. Longer ones are slow to compile.
_MOST_UNROLLED = 16
_CONSTANTS = {
    name: f"vec{len(value)}{value}" if isinstance(value, tuple) else repr(value)
    for name, value in vars(constants).items()
    if name.isupper()
}
_CONSTANT = re.compile(rf"\b(?:{'|'.join(_CONSTANTS)})\b")
_COMMENT = re.compile(r" *//.*")
_DECLARATION = re.compile(
    r"(?:layout\((?P<layout>\w+)\) )?(?:(?P<qualifier>flat|readonly|writeonly) )?"
    r"(?P<storage>uniform|in|out|shared) (?P<type>\w+) (?P<name>\w+)(?:\[(?P<length>\d+)\])?;"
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
            storage, kind, name, layout = found.group("storage", "type", "name", "layout")
            length = int(found["length"] or 0)
            declarations.append(Declaration(storage, kind, name, layout, found["qualifier"], length))
        elif line:
            code.append(line)
    reached, words = reached_from_main("\n".join(code) + "\n")
    return Stage(reached, tuple(d for d in declarations if d.storage != "uniform" or d.name in words))


def declared_names(file: str, inserts: dict[str, str]) -> frozenset[str]:
    """The uniforms of every variant, as Python names them."""
    texts, names, seen = [_read(file), *inserts.values()], set(), {file}
    for text in texts:
        own, included = _names_and_includes(text)
        names |= own
        texts += map(_read, included - seen)
        seen |= included
    return frozenset(names)


@lru_cache(maxsize=256)
def _names_and_includes(text: str) -> tuple[set[str], set[str]]:
    declarations = filter(None, map(_DECLARATION.match, _plain(text).splitlines()))
    names = {found["name"].removeprefix("u_") for found in declarations}
    return names, {found["file"] for found in _INCLUDE.finditer(text) if found["file"]}


def sampling(code: str, image: Declaration) -> str:
    """The code, with its loads from a read-only image turned into fetches from a sampler of that name."""
    name, texel = image.name, "uvec4" if image.type.startswith("u") else "vec4"
    if name not in code:
        return code
    # A load outside an image gives zero, but a fetch outside a texture is undefined.
    inside = f"clamp(texel, ivec2(0), textureSize({name}, 0) - 1)"
    fetch = f"{texel} fetch_{name}(ivec2 texel) {{\n  return texelFetch({name}, {inside}, 0);\n}}\n"
    code = code.replace(f"imageLoad({name},", f"fetch_{name}(")
    return fetch + code.replace(f"imageSize({name})", f"textureSize({name}, 0)")


def turns(count: int) -> str:
    """The insert for an ``#unroll <name>`` line, whose loop runs this often."""
    return str(count) if count <= _MOST_UNROLLED else ""


def _unrolled(loop: re.Match[str], inserts: dict[str, str]) -> str:
    if not (count := inserts[loop["insert"]]):
        return loop["loop"]
    return "\n".join(
        f"  {{\n  const int {loop['index']} = {i};\n{loop['body']}  }}" for i in range(int(count))
    )


@cache
def _read(file: str) -> str:
    return (SHADER_FOLDER / file).read_text(encoding="utf-8")


@lru_cache(maxsize=512)
def _plain(text: str) -> str:
    """Without comments, and with the values of `data/constants.py` in place of their names."""
    return _CONSTANT.sub(lambda found: _CONSTANTS[found[0]], _COMMENT.sub("", text))


def _expand(text: str, flags: frozenset[str], inserts: dict[str, str], seen: set[str]) -> Iterator[str]:
    taken: list[bool] = []
    for line in _LOOP.sub(lambda loop: _unrolled(loop, inserts), _plain(text)).splitlines():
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
