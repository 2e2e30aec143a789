"""As much of OpenEXR's layout as tells a whole file from a cut one, and adds a note to it."""

import os
import shutil
import struct
from pathlib import Path
from typing import BinaryIO

_MAGIC = b"\x76\x2f\x31\x01"
_FIRST_ATTRIBUTE = 8
_TILED, _MULTIPART = 0x200, 0x1000


def is_whole(path: Path) -> bool:
    """Whether the last chunk that the offset table names ends within the file."""
    size = path.stat().st_size
    with path.open("rb") as file:
        if file.read(4) != _MAGIC:
            return False
        try:
            flags = _skip_headers(file)
            offsets = _offsets(file, size)
            if not min(offsets) or max(offsets) > size:
                return False
            file.seek(max(offsets) + (4 if flags & _MULTIPART else 0) + (16 if flags & _TILED else 4))
            return _number(file, "<I") + file.tell() <= size
        except struct.error:  # the file ends inside its header or table
            return False


def add_attribute(path: Path, name: bytes, text: bytes) -> None:
    """It becomes the first attribute, and every chunk moves by its length."""
    attribute = b"%s\0string\0%s%s" % (name, struct.pack("<I", len(text)), text)
    copy = path.with_suffix(".tmp")
    try:
        with path.open("rb") as old, copy.open("wb") as new:
            _skip_headers(old)
            table = old.tell()
            offsets = _offsets(old, path.stat().st_size)
            old.seek(0)
            new.write(old.read(_FIRST_ATTRIBUTE) + attribute + old.read(table - _FIRST_ATTRIBUTE))
            new.write(struct.pack(f"<{len(offsets)}Q", *(offset + len(attribute) for offset in offsets)))
            old.seek(8 * len(offsets), os.SEEK_CUR)
            shutil.copyfileobj(old, new)
        copy.replace(path)
    finally:
        copy.unlink(missing_ok=True)


def _number(file: BinaryIO, layout: str) -> int:
    return int(struct.unpack(layout, file.read(struct.calcsize(layout)))[0])


def _text(file: BinaryIO) -> bytes:
    return b"".join(iter(lambda: file.read(1).strip(b"\0"), b""))


def _skip_headers(file: BinaryIO) -> int:
    """Returns the file's flags."""
    file.seek(len(_MAGIC))
    flags = _number(file, "<i")
    while True:
        attributes = 0
        while _text(file):
            _text(file)
            file.seek(_number(file, "<I"), os.SEEK_CUR)
            attributes += 1
        if not attributes or not flags & _MULTIPART:
            return flags


def _offsets(file: BinaryIO, size: int) -> list[int]:
    # The table ends where the first chunk starts.
    offsets = [_number(file, "<Q")]
    first = offsets[0]
    while file.tell() < first <= size:
        offsets.append(_number(file, "<Q"))
        first = min(first, offsets[-1])
    return offsets
