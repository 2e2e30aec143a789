"""The kinds of file that the command reads and writes, and checks that need no Blender."""

import os
from pathlib import Path

from . import exr
from .errors import InputError

INPUTS = (
    ".blend",
    ".glb",
    ".gltf",
    ".obj",
    ".fbx",
    ".stl",
    ".ply",
    ".abc",
    ".usd",
    ".usda",
    ".usdc",
    ".usdz",
)
PICTURES = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".webp": "WEBP", ".exr": "OPEN_EXR"}
MOVIES = (".mp4", ".gif")
OPAQUE = (".jpg", ".jpeg", *MOVIES)
_PNG_END = b"IEND\xaeB`\x82"
_JPEG_END = b"\xff\xd9"
_STL_HEADER, _STL_TRIANGLE = 84, 50
_TAIL = 256


def check_input(path: Path) -> None:
    if not path.is_file():
        raise InputError("is a folder with no model in it" if path.is_dir() else "no such file")
    suffix = path.suffix.lower()
    if suffix not in INPUTS:
        raise InputError(f"unknown file type; use one of {' '.join(INPUTS)}")
    if not path.stat().st_size:
        raise InputError("is empty")
    if _is_cut_off(path, suffix):
        raise InputError("is cut off")


def _ends(path: Path) -> tuple[bytes, bytes, int]:
    with path.open("rb") as file:
        head, size = file.read(_TAIL), file.seek(0, os.SEEK_END)
        file.seek(max(size - _TAIL, 0))
        return head, file.read(), size


def _is_cut_off(path: Path, suffix: str) -> bool:
    """For the formats whose importers take part of a file without a word."""
    head, tail, size = _ends(path)
    if suffix == ".glb" and head.startswith(b"glTF"):
        return size < max(int.from_bytes(head[8:12], "little"), 12)
    tail = tail.replace(b"\0", b"")  # as ASCII, if it is UTF-16
    if suffix == ".stl":
        whole_binary = size >= _STL_HEADER + _STL_TRIANGLE * int.from_bytes(head[80:84], "little")
        return not (whole_binary or b"endsolid" in tail.lower())
    if suffix == ".obj" and tail and not tail.endswith((b"\n", b"\r")):
        # OBJ has no end mark, but a vertex or face has at least three numbers.
        words = tail.splitlines()[-1].split()
        return (
            bool(words) and words[0] in (b"v", b"vn", b"f") and (len(words) < 4 or words[-1].endswith(b"/"))
        )
    return False


def is_whole_frame(path: Path) -> bool:
    if not path.is_file():
        return False
    head, tail, size = _ends(path)
    kind = PICTURES[path.suffix.lower()]
    if kind == "OPEN_EXR":
        return exr.is_whole(path)
    if kind == "WEBP":
        return head.startswith(b"RIFF") and size == 8 + int.from_bytes(head[4:8], "little")
    return tail.endswith(_PNG_END if kind == "PNG" else _JPEG_END)
