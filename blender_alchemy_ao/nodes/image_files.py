"""Which file or frame an image stands for: the frames of sequences and movies, and the tiles of UDIM sets."""

import tempfile
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import bpy
from bpy.types import Image, ImageUser, UDIMTile

FIRST_TILE = 1001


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


@contextmanager
def showing_frame(image: Image, frame: int) -> Iterator[None]:
    """Make the image's pixels and texture those of one frame. Blender keeps one texture for all."""
    image.gl_free()
    try:
        image.gl_load(frame=max(frame, 0))
        yield
    finally:
        image.gl_free()


def tile_path(image: Image, number: int) -> str:
    row, column = divmod(number - FIRST_TILE, 10)
    return path_of(image).replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}")


def stamp(image: Image) -> Hashable:
    """Changes when the image is saved or packed."""
    if image.packed_files:
        return tuple(item.packed_file.size for item in image.packed_files if item.packed_file)
    paths = [tile_path(image, tile.number) for tile in image.tiles]
    fills = [
        (t.generated_type, t.generated_width, t.generated_height, *t.generated_color[:]) for t in image.tiles
    ]
    return *((path, _modified(path)) for path in paths), *fills


def _modified(path: str) -> int | None:
    try:
        return Path(path).stat().st_mtime_ns
    except OSError:
        return None


@contextmanager
def scratch_image(path: str) -> Iterator[Image | None]:
    """A file as an image that stays out of the user's data. None if it cannot be read."""
    scratch: Any = bpy.data.temp_data()
    with scratch as data:
        try:
            image = data.images.load(path)
        except RuntimeError:
            image = None
        yield image if image and image.size[0] else None


@contextmanager
def tile_image(image: Image, tile: UDIMTile) -> Iterator[Image | None]:
    """One tile as it was last saved, packed or generated. Python can read only the first from the set."""
    with (
        _generated_tile(image, tile)
        if _is_generated(image, tile)
        else _saved_tile(image, tile.number) as copy
    ):
        yield copy


def _is_generated(image: Image, tile: UDIMTile) -> bool:
    return getattr(tile, "is_generated_tile", not (image.filepath or image.packed_files))


@contextmanager
def _generated_tile(image: Image, tile: UDIMTile) -> Iterator[Image | None]:
    scratch: Any = bpy.data.temp_data()
    with scratch as data:
        size = tile.generated_width, tile.generated_height
        made = data.images.new("Tile", *size, alpha=True, float_buffer=tile.use_generated_float)
        try:
            made.colorspace_settings.name = image.colorspace_settings.name  # type: ignore[union-attr]
            made.generated_type, made.generated_color = tile.generated_type, tile.generated_color
        except AttributeError:  # a viewport is drawing
            made = None
        yield made


@contextmanager
def _saved_tile(image: Image, number: int) -> Iterator[Image | None]:
    path = tile_path(image, number)
    packed = next((item.packed_file for item in image.packed_files if item.tile_number == number), None)
    with tempfile.TemporaryDirectory() as folder:
        if packed:
            path = str(Path(folder) / f"tile{Path(path).suffix}")
            Path(path).write_bytes(packed.data)
        with scratch_image(path) as tile:
            # While a viewport draws, Blender lets no property be set. The caller sees what is left to do.
            with suppress(AttributeError):
                if tile and tile.colorspace_settings and image.colorspace_settings:
                    tile.alpha_mode = image.alpha_mode
                    tile.colorspace_settings.name = image.colorspace_settings.name
            yield tile
