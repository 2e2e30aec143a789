"""The kinds of file that the command reads and writes, and checks that need no Blender."""

import os
import struct
from pathlib import Path

from .errors import InputError

IMPORTERS = {
    ".glb": "import_scene.gltf",
    ".gltf": "import_scene.gltf",
    ".obj": "wm.obj_import",
    ".fbx": "import_scene.fbx",
    ".stl": "wm.stl_import",
    ".ply": "wm.ply_import",
    ".usd": "wm.usd_import",
    ".usda": "wm.usd_import",
    ".usdc": "wm.usd_import",
    ".usdz": "wm.usd_import",
}
OUTPUTS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".exr": "OPEN_EXR"}
_PNG_END = b"IEND\xaeB`\x82"
_JPEG_END = b"\xff\xd9"
_EXR_START = b"\x76\x2f\x31\x01"
_EXR_TILED, _EXR_MULTIPART = 0x200, 0x1000
_STL_HEADER, _STL_TRIANGLE = 84, 50
_TAIL = 256


def check_input(path: Path) -> None:
    if not path.is_file():
        raise InputError("is a folder" if path.is_dir() else "no such file")
    suffix = path.suffix.lower()
    if suffix != ".blend" and suffix not in IMPORTERS:
        raise InputError(f"unknown file type; use one of .blend {' '.join(IMPORTERS)}")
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
    if suffix == ".stl":
        whole_binary = size >= _STL_HEADER + _STL_TRIANGLE * int.from_bytes(head[80:84], "little")
        return not (whole_binary or b"endsolid" in tail.lower())
    if suffix == ".obj" and not tail.endswith((b"\n", b"\r")):
        # OBJ has no end mark, but a vertex or face has at least three numbers.
        words = tail.splitlines()[-1].split()
        return (
            bool(words) and words[0] in (b"v", b"vn", b"f") and (len(words) < 4 or words[-1].endswith(b"/"))
        )
    return False


def is_whole_frame(path: Path) -> bool:
    if not path.is_file():
        return False
    head, tail, _ = _ends(path)
    kind = OUTPUTS[path.suffix.lower()]
    if kind == "OPEN_EXR":
        return head.startswith(_EXR_START) and _is_whole_exr(path)
    return tail.endswith(_PNG_END if kind == "PNG" else _JPEG_END)


def _is_whole_exr(path: Path) -> bool:
    """Whether the last chunk that the offset table names ends within the file."""
    size = path.stat().st_size
    with path.open("rb") as file:

        def number(layout: str) -> int:
            return int(struct.unpack(layout, file.read(struct.calcsize(layout)))[0])

        def text() -> bytes:
            return b"".join(iter(lambda: file.read(1).strip(b"\0"), b""))

        try:
            flags = number("<4xi")
            while True:
                attributes = 0
                while text():
                    text()
                    file.seek(number("<I"), os.SEEK_CUR)
                    attributes += 1
                if not attributes or not flags & _EXR_MULTIPART:
                    break
            # The table ends where the first chunk starts.
            offsets = [number("<Q")]
            first = offsets[0]
            while file.tell() < first <= size:
                offsets.append(number("<Q"))
                first = min(first, offsets[-1])
            if not first or max(offsets) > size:
                return False
            file.seek(max(offsets) + (4 if flags & _EXR_MULTIPART else 0) + (16 if flags & _EXR_TILED else 4))
            return number("<I") + file.tell() <= size
        except struct.error:  # the file ends inside its header or table
            return False
