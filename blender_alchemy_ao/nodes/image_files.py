"""Which file an image's frame or tile is in, and private copies of them, outside the user's data."""

import re
import tempfile
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import bpy
from bpy.types import Image, ImageUser, PackedFile, UDIMTile

FIRST_TILE = 1001
_LAST_NUMBER = re.compile(r"(.*?)(\d*)(\D*)", re.DOTALL)


def path_of(image: Image) -> str:
    return bpy.path.abspath(image.filepath, library=image.library) or image.name


def frame_of(user: ImageUser, scene_frame: int) -> int:
    """The number of the sequence's file, or of the movie's frame."""
    length = user.frame_duration
    if not length:
        return 0
    elapsed = scene_frame - user.frame_start + 1
    return (
        (elapsed - 1) % length + 1 if user.use_cyclic else min(max(elapsed, 0), length)
    ) + user.frame_offset


def with_tile(pattern: str, tile: int) -> str:
    row, column = divmod(tile - FIRST_TILE, 10)
    return pattern.replace("<UDIM>", str(tile)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}")


def file_of(image: Image, tile: int, frame: int | None = None) -> str:
    path = path_of(image)
    if image.source == "TILED":
        return with_tile(path, tile)
    if image.source == "SEQUENCE" and frame is not None:
        whole = Path(path)
        head, digits, tail = _LAST_NUMBER.fullmatch(whole.stem).groups()  # type: ignore[union-attr]
        if not digits:
            head, tail = whole.stem, ""
        return str(whole.parent / f"{head}{str(max(frame, 0)).zfill(len(digits))}{tail}{whole.suffix}")
    return path


def packed_file(image: Image, tile: UDIMTile) -> PackedFile | None:
    if image.source not in ("FILE", "TILED"):
        return None
    items = (i for i in image.packed_files if image.source == "FILE" or i.tile_number == tile.number)
    return next((item.packed_file for item in items), None)


def is_generated(image: Image, tile: UDIMTile) -> bool:
    if image.source != "TILED":
        return image.source == "GENERATED"
    return getattr(tile, "is_generated_tile", not (image.filepath or image.packed_files))


def file_stamp(path: str) -> Hashable:
    """Changes when the file is written. None if there is no such file."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return path, status.st_mtime_ns, status.st_size


@contextmanager
def scratch_image(path: str) -> Iterator[Image | None]:
    """A file as an image outside the user's data, not yet decoded. None if it cannot be opened."""
    scratch: Any = bpy.data.temp_data()
    with scratch as data:
        try:
            image = data.images.load(path)
        except RuntimeError:
            image = None
        yield image


@contextmanager
def private_copy(image: Image, tile: UDIMTile, frame: int | None) -> Iterator[Image | None]:
    """One tile or frame as it was last saved, packed or generated. None if that cannot be had."""
    opened = _generated(tile) if is_generated(image, tile) else _saved(image, tile, frame)
    with opened as copy:
        if copy:
            # While a viewport draws, Blender lets no property be set. The caller sees what is left to do.
            with suppress(AttributeError):
                _take_settings(copy, image)
            if image.source == "MOVIE":
                copy.gl_load(frame=max(frame or 0, 0))
        yield copy


def _take_settings(copy: Any, image: Any) -> None:
    wanted = [(copy, name, getattr(image, name)) for name in ("alpha_mode", "use_half_precision")]
    wanted.append((copy.colorspace_settings, "name", image.colorspace_settings.name))
    if image.source == "MOVIE":
        wanted += [(copy, "source", "MOVIE"), (copy, "use_deinterlace", image.use_deinterlace)]
    for owner, name, value in wanted:
        # A colour space that the OpenColorIO configuration lacks reads as "".
        if value not in (getattr(owner, name), ""):
            setattr(owner, name, value)


@contextmanager
def _generated(tile: UDIMTile) -> Iterator[Image | None]:
    scratch: Any = bpy.data.temp_data()
    with scratch as data:
        made = data.images.new("Tile", 1, 1, alpha=True, float_buffer=tile.use_generated_float)
        try:
            made.generated_type, made.generated_color = tile.generated_type, tile.generated_color
            made.generated_width, made.generated_height = tile.generated_width, tile.generated_height
        except AttributeError:  # a viewport is drawing
            made = None
        yield made


@contextmanager
def _saved(image: Image, tile: UDIMTile, frame: int | None) -> Iterator[Image | None]:
    path = file_of(image, tile.number, frame)
    if packed := packed_file(image, tile):
        # Through a file, since a drawing viewport may not turn a new image into a packed one.
        with tempfile.TemporaryDirectory() as folder:
            unpacked = Path(folder) / "packed"
            unpacked.write_bytes(packed.data)
            with scratch_image(str(unpacked)) as copy:
                yield copy
    else:
        with scratch_image(path) as copy:
            yield copy
