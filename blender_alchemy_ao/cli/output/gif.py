"""As much of GIF's layout as tells a whole movie from a cut one. Pillow reads a cut one as a shorter one."""

import os
from pathlib import Path
from typing import BinaryIO

_EXTENSION, _IMAGE, _TRAILER = b"!", b",", b";"
_SCREEN_FLAGS = 10


def is_whole(path: Path) -> bool:
    """Whether its blocks lead to the trailer, and that ends the file."""
    with path.open("rb") as file:
        header = file.read(13)
        if not header.startswith(b"GIF8"):
            return False
        _skip_palette(file, header[_SCREEN_FLAGS : _SCREEN_FLAGS + 1])
        while (block := file.read(1)) in (_EXTENSION, _IMAGE):
            if block == _IMAGE:
                _skip_palette(file, file.read(9)[8:])
            # An extension's label, or an image's code size. Then pieces of data, up to an empty one.
            file.read(1)
            while length := int.from_bytes(file.read(1)):
                file.seek(length, os.SEEK_CUR)
        return block == _TRAILER and not file.read(1)


def _skip_palette(file: BinaryIO, flags: bytes) -> None:
    if (bits := int.from_bytes(flags)) & 0x80:
        file.seek(3 * 2 ** ((bits & 7) + 1), os.SEEK_CUR)
