"""As much of MP4's layout as tells a whole movie from a cut one."""

import os
from pathlib import Path
from typing import BinaryIO

# From the file's top level down to the table of its frames' sizes.
_TO_SAMPLE_SIZES = (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsz")
_HEADER = 8


def frame_count(path: Path) -> int:
    """0 unless the movie is whole."""
    with path.open("rb") as file:
        start, end = 0, file.seek(0, os.SEEK_END)
        for kind in _TO_SAMPLE_SIZES:
            boxes = _boxes(file, start, end)
            if kind not in boxes:
                return 0
            start, end = boxes[kind]
        # The count follows a version and a default size.
        file.seek(start + 8)
        return int.from_bytes(file.read(4), "big")


def _boxes(file: BinaryIO, start: int, end: int) -> dict[bytes, tuple[int, int]]:
    """Where each box's content starts and ends. Empty unless the boxes fill the range exactly."""
    found = {}
    while start < end:
        file.seek(start)
        size, kind = int.from_bytes(file.read(4), "big"), file.read(4)
        if size == 1:  # a box of over 4 GB
            size = int.from_bytes(file.read(8), "big")
        # FFmpeg leaves a size at 0 until it has finished the box.
        if not _HEADER <= size <= end - start:
            return {}
        start += size
        found[kind] = file.tell(), start
    return found
