"""Finds the cut-off files that Blender's importers would crash on, or take part of without a word."""

import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from ...errors import InputError
from ...output.formats import ends
from . import ply, text

_STL_HEADER, _STL_TRIANGLE = 84, 50
_STL_STATEMENT = re.compile(rb"[\r\n]\s*(solid|facet|outer|vertex)")
_OGAWA, _OGAWA_HEADER = b"Ogawa", 16
_FBX_STRING_OR_COMMENT = re.compile(rb'"[^"\n]*"|;.*')


def check(path: Path) -> None:
    is_cut_off = _CHECKS.get(path.suffix.lower())
    if is_cut_off and is_cut_off(path):
        raise InputError("is damaged: it is cut off")


def _glb(path: Path) -> bool:
    head, _, size = ends(path)
    return b"glTF".startswith(head[:4]) and size < max(int.from_bytes(head[8:12], "little"), 12)


def _stl(path: Path) -> bool:
    head, tail, size = ends(path)
    if size >= _STL_HEADER + _STL_TRIANGLE * int.from_bytes(head[80:84], "little"):
        return False
    # A text file may hold several solids.
    _, end, rest = _as_ascii(tail).lower().rpartition(b"endsolid")
    return not end or bool(_STL_STATEMENT.search(rest))


def _obj(path: Path) -> bool:
    """OBJ has no end mark, so only an unfinished last line shows a cut."""
    match re.split(rb"[\r\n]", _as_ascii(ends(path)[1]))[-1].partition(b"#")[0].split():
        case [b"v" | b"vn", *numbers]:
            return len(numbers) < 3
        case [b"f", *corners]:
            return (
                len(corners) < 3
                or corners[-1].endswith(b"/")
                or corners[-1].count(b"/") < corners[0].count(b"/")
            )
        case words:
            return words == [b"vt"]


def _as_ascii(tail: bytes) -> bytes:
    """The same for UTF-16 as for ASCII."""
    return tail.replace(b"\0", b"")


def _alembic(path: Path) -> bool:
    """An Ogawa archive ends with its root group: a count, and an offset for each child."""
    head, _, size = ends(path)
    if not _OGAWA.startswith(head[: len(_OGAWA)]):
        return False
    root = int.from_bytes(head[8:_OGAWA_HEADER], "little")
    # The offset is 0 until the writer has finished.
    if not _OGAWA_HEADER <= root <= size - 8:
        return True
    with path.open("rb") as file:
        file.seek(root)
        return root + 8 + 8 * int.from_bytes(file.read(8), "little") > size


def _fbx(path: Path) -> bool:
    """The importers check the binary form themselves."""
    if not text.plain(ends(path)[0], "ignore").lstrip().startswith((b";", b"FBXHeader")):
        return False
    structure = _FBX_STRING_OR_COMMENT.sub(b"", text.plain(path.read_bytes()))
    return structure.count(b"{") > structure.count(b"}")


def _usdz(path: Path) -> bool:
    return b"PK".startswith(ends(path)[0][:2]) and not zipfile.is_zipfile(path)


_CHECKS: dict[str, Callable[[Path], bool]] = {
    ".abc": _alembic,
    ".fbx": _fbx,
    ".glb": _glb,
    ".obj": _obj,
    ".ply": lambda path: ply.is_cut_off(path.read_bytes()),
    ".stl": _stl,
    ".usdz": _usdz,
}
