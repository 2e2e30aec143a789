"""The kinds of file that the command reads and writes, and checks that need no Blender."""

import os
from pathlib import Path

from ..errors import InputError
from ..job import MOVIES
from . import exr, gif, glb, mp4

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
MODEL = ".glb"
OPAQUE = (".jpg", ".jpeg", *MOVIES)
_PNG_END = b"IEND\xaeB`\x82"
_JPEG_END = b"\xff\xd9"
_TAIL = 256
_LONGEST_BLENDER_PATH = 1023


def check_input(path: Path) -> None:
    if not path.is_file():
        raise InputError("is a folder with no model in it" if path.is_dir() else "no such file")
    suffix = path.suffix.lower()
    if suffix not in INPUTS:
        raise InputError(f"unknown file type; use one of {' '.join(INPUTS)}")
    if not path.stat().st_size:
        raise InputError("is empty")
    if len(os.fsencode(path)) > _LONGEST_BLENDER_PATH:
        raise InputError(f"its path is over the {_LONGEST_BLENDER_PATH} bytes that Blender can open")


def ends(path: Path) -> tuple[bytes, bytes, int]:
    """The file's first bytes, its last bytes, and its size."""
    with path.open("rb") as file:
        head, size = file.read(_TAIL), file.seek(0, os.SEEK_END)
        file.seek(max(size - _TAIL, 0))
        return head, file.read(), size


def is_whole(path: Path) -> bool:
    """Of a picture, a movie or a model."""
    if not os.path.isfile(path):  # noqa: PTH113  (false, not an error, for a bad name)
        return False
    if path.suffix.lower() in MOVIES:
        return gif.is_whole(path) if path.suffix.lower() == ".gif" else mp4.frame_count(path) > 0
    head, tail, size = ends(path)
    if path.suffix.lower() == MODEL:
        return glb.is_whole(head, size)
    kind = PICTURES[path.suffix.lower()]
    if kind == "OPEN_EXR":
        return exr.is_whole(path)
    if kind == "WEBP":
        return head.startswith(b"RIFF") and size == 8 + int.from_bytes(head[4:8], "little")
    return tail.endswith(_PNG_END if kind == "PNG" else _JPEG_END)
