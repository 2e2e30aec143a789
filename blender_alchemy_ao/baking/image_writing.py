"""Puts baked colours into Blender's images."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import shutil
import tempfile
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Image

from ..errors import BakeError
from ..nodes import color_space, image_files
from ..nodes.image_files import FIRST_TILE
from .encoding import Storage

FILE_FORMATS = {
    ".png": "PNG", ".exr": "OPEN_EXR", ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF",
    ".tga": "TARGA", ".bmp": "BMP", ".webp": "WEBP", ".hdr": "HDR", ".jp2": "JPEG2000", ".dpx": "DPX",
}  # fmt: skip
_ROWS_AT_ONCE = 256

Color = tuple[float, float, float]


def tile_sizes(image: Image) -> dict[int, tuple[int, int]]:
    """By their numbers. A plain image is its first tile. Fails for an image that cannot be baked to."""
    if image.source not in ("FILE", "GENERATED", "TILED") or image.library or image.type == "MULTILAYER":
        raise BakeError(
            f'Image "{image.name}" is linked, multilayer, a sequence or a movie, and cannot be baked to'
        )
    if image.source == "TILED":
        sizes = {tile.number: (tile.size[0], tile.size[1]) for tile in image.tiles}
        if Path(_path_of_set(image)).suffix.lower() not in FILE_FORMATS:
            raise BakeError(f'The tiles of "{image.name}" must be files of {" ".join(FILE_FORMATS)}')
    else:
        sizes = {FIRST_TILE: (image.size[0], image.size[1])}
    if empty := [number for number, size in sizes.items() if not min(size)]:
        tile = f" in tile {empty[0]}" * (image.source == "TILED")
        raise BakeError(f'Image "{image.name}" has no pixels{tile}: is its file missing?')
    return sizes


def storage_of(image: Image, is_data: bool) -> Storage:
    space = image.colorspace_settings
    # Other float images are held in the working space, whatever their own.
    is_in_own_space = not image.is_float or (image.source == "GENERATED" and bpy.app.version >= (5, 2, 0))
    working = bpy.data.colorspace.working_space if bpy.app.version >= (5, 0, 0) else ""  # type: ignore[attr-defined]
    if is_data or space.is_data or not is_in_own_space or space.name in ("scene_linear", working):
        return Storage(image.is_float)
    if space.name not in ("sRGB", "Linear Rec.709"):
        raise BakeError(f'Image "{image.name}" is in {space.name}: bake to sRGB, Linear Rec.709 or Non-Color')
    return in_rec709(is_float=image.is_float, is_srgb=space.name == "sRGB")


def in_rec709(*, is_float: bool, is_srgb: bool) -> Storage:
    return Storage(is_float, None if color_space.is_rec709() else color_space.to_rec709(), is_srgb)


def write(image: Image, tiles: dict[int, np.ndarray], clear_to: Color | None) -> None:
    """It empties `tiles`. Without a colour to clear to, what is not baked stays."""
    if image.source == "TILED":
        _write_tiles(image, tiles, clear_to)
    else:
        _write_pixels(image, tiles.pop(FIRST_TILE), clear_to)


def _write_pixels(image: Image, colors: np.ndarray, clear_to: Color | None) -> None:
    """Blender takes only floats, and only all at once."""
    pixels = np.empty((*colors.shape[:2], image.channels), np.float32)
    if clear_to is None:
        image.pixels.foreach_get(pixels.reshape(-1))  # type: ignore[attr-defined]
    else:
        pixels[:] = (*clear_to, image.depth != 32)[: image.channels]
    white = np.float32(255 if colors.dtype == np.uint8 else 1)
    for rows in (np.s_[first : first + _ROWS_AT_ONCE] for first in range(0, len(colors), _ROWS_AT_ONCE)):
        np.copyto(pixels[rows], colors[rows, :, : image.channels] / white, where=colors[rows, :, 3:] > 0)
    image.pixels.foreach_set(pixels.reshape(-1))  # type: ignore[attr-defined]
    image.update()


def _path_of_set(image: Image) -> str:
    suffix = ".exr" if image.is_float else ".png"
    return image.filepath_raw or f"//{bpy.path.clean_name(image.name)}.<UDIM>{suffix}"


def _write_tiles(image: Image, tiles: dict[int, np.ndarray], clear_to: Color | None) -> None:
    """Python reaches only a set's first tile. So all go through its kind of file, and come back packed."""
    path, before, space = _path_of_set(image), image.filepath_raw, image.colorspace_settings.name
    suffix = Path(path).suffix.lower()
    with tempfile.TemporaryDirectory() as folder:
        pattern = str(Path(folder, f"tile.<UDIM>{suffix}"))
        try:
            _save_tiles(image, pattern)
            while tiles:
                number, colors = tiles.popitem()
                tile = bpy.data.images.load(pattern.replace("<UDIM>", str(number)))
                try:
                    tile.colorspace_settings.name = space
                    _write_pixels(tile, colors, clear_to)
                    tile.save(quality=_best_quality(suffix))
                finally:
                    bpy.data.images.remove(tile)
            if image.packed_files:
                image.unpack(method="REMOVE")
            image.filepath_raw = pattern
            image.reload()
            image.pack()
        except BaseException:
            image.filepath_raw = before
            raise
    image.filepath_raw, image.colorspace_settings.name = path, space
    for packed in image.packed_files:
        packed.filepath = image_files.with_tile(path, packed.tile_number)


def _best_quality(suffix: str) -> int:
    """0 is the format's own, where the number is a compression."""
    return 100 if FILE_FORMATS[suffix] in ("JPEG", "WEBP", "JPEG2000") else 0


def _save_tiles(image: Image, pattern: str) -> None:
    """Those that were not changed keep their very bytes, which a lossy format would not give again."""
    if image.is_dirty or any(image_files.is_generated(image, tile) for tile in image.tiles):
        suffix = Path(pattern).suffix
        image.file_format, image.filepath_raw = FILE_FORMATS[suffix], pattern  # type: ignore[assignment]
        image.save(quality=_best_quality(suffix))
        return
    for tile in image.tiles:
        copy = Path(image_files.with_tile(pattern, tile.number))
        if packed := image_files.packed_file(image, tile):
            copy.write_bytes(packed.data)
        else:
            shutil.copyfile(image_files.file_of(image, tile.number), copy)
