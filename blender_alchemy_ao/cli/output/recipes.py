"""A digest of all that a picture was made from. It lies inside the picture, for `--resume` to compare."""

import dataclasses
import hashlib
import json
import os
import re
import struct
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ..job import Job, folded
from . import exr, formats, glb

_KEY = b"alchemy-ao"
_STAMP = re.compile(rb"recipe ([0-9a-f]{32}) run ([0-9a-f]*);(?: of ([0-9a-f]{8});)?")
_SEARCHED = 512  # bytes at each end of a file
_PNG_HEADER = 33
# These say where and when a picture is made, or name a file whose content counts.
_NOT_IN_THE_PICTURE = (
    *(
        "source",
        "label",
        "folder",
        "prefix",
        "suffix",
        "protected",
        "hdri",
        "is_name_made_up",
        "longer_names",
    ),
    *("frames", "all_frames", "resume", "timeout", "run", "plan_only"),
)


class Stamp(NamedTuple):
    recipe: str
    run: str
    owner: str = ""  # of a map, whose name does not tell where the model's ends and the material's begins


def digest(job: Job, files: Iterable[Path], frames: Iterable[int] = ()) -> str:
    options = {key: value for key, value in dataclasses.asdict(job).items() if key not in _NOT_IN_THE_PICTURE}
    if not job.bake:  # so that the frames of a release without these options are still kept
        del options["bake"], options["bake_type"]
    if not job.panorama:
        del options["panorama"]
    contents = sorted({_content(path) for path in set(files) if os.path.isfile(path)})  # noqa: PTH113  (false, not an error, for a bad name)
    described = json.dumps([options, job.hdri and _content(Path(job.hdri)), contents, list(frames)])
    return hashlib.sha256(described.encode()).hexdigest()[:32]


def owner_of(job: Job) -> str:
    return f"{zlib.crc32(os.fsencode(folded(job.path_of(0).stem))):08x}" * (job.bake == "maps")


def _content(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except PermissionError:  # the render goes on without it too, and warns
        return "unreadable"


def read(path: Path) -> Stamp | None:
    """None unless the file is whole."""
    return find(path) if formats.is_whole(path) else None


def is_broken_output(path: Path) -> bool:
    """Whether this command made the file, and it is not whole."""
    return os.path.isfile(path) and find(path) is not None and not formats.is_whole(path)  # noqa: PTH113  (false, not an error, for a bad name)


def find(path: Path) -> Stamp | None:
    """Also in a file that is cut off, if its note is left."""
    with path.open("rb") as file:
        head = file.read(_SEARCHED)
        file.seek(max(file.seek(0, os.SEEK_END) - _SEARCHED, 0))
        found = _STAMP.search(head + file.read())
    return Stamp(*(part.decode() for part in found.groups(b""))) if found else None


def write(path: Path, stamp: Stamp) -> None:
    """Each format has a place for a note, which readers skip."""
    owner = f" of {stamp.owner};" * bool(stamp.owner)
    text, suffix = f"recipe {stamp.recipe} run {stamp.run};{owner}".encode(), path.suffix.lower()
    if suffix == ".exr":
        exr.add_attribute(path, _KEY, text)
        return
    if suffix == formats.MODEL:
        glb.add_note(path, _KEY.decode(), text.decode())
        return
    data = path.read_bytes()
    if suffix == ".png":
        chunk = b"tEXt%s\0%s" % (_KEY, text)
        framed = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        data = data[:_PNG_HEADER] + framed + data[_PNG_HEADER:]
    elif suffix == ".webp":
        body = data[8:] + b"NOTE" + struct.pack("<I", len(text)) + text + b"\0" * (len(text) % 2)
        data = b"RIFF" + struct.pack("<I", len(body)) + body
    elif suffix == ".mp4":
        data += struct.pack(">I", 8 + len(text)) + b"free" + text
    elif suffix == ".gif":
        data = data[:-1] + b"\x21\xfe%c%s\0" % (len(text), text) + data[-1:]
    else:
        # After JPEG's first segment, which must stay first.
        end = 4 + int.from_bytes(data[4:6], "big")
        data = data[:end] + b"\xff\xfe" + struct.pack(">H", 2 + len(text)) + text + data[end:]
    path.write_bytes(data)
