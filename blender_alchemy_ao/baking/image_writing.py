"""Puts baked colours into Blender's images."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Image

from ..errors import BakeError

FIRST_TILE = 1001
_LINEAR_SPACES = ("Non-Color", "Linear Rec.709", "scene_linear")


class Writing(NamedTuple):
    is_data: bool
    clear_to: tuple[float, float, float] | None  # or else what is not baked stays


def tile_sizes(image: Image) -> dict[int, tuple[int, int]]:
    """By their numbers. A plain image is its first tile. Fails for an image that cannot be baked to."""
    if image.source not in ("FILE", "GENERATED", "TILED") or image.library or image.type == "MULTILAYER":
        raise BakeError(
            f'Image "{image.name}" is linked, multilayer, a sequence or a movie, and cannot be baked to'
        )
    if image.source == "TILED":
        sizes = {tile.number: (tile.size[0], tile.size[1]) for tile in image.tiles}
    else:
        sizes = {FIRST_TILE: (image.size[0], image.size[1])}
    if empty := [number for number, size in sizes.items() if not min(size)]:
        tile = f" in tile {empty[0]}" * (image.source == "TILED")
        raise BakeError(f'Image "{image.name}" has no pixels{tile}: is its file missing?')
    space = image.colorspace_settings
    if not (image.is_float or space.is_data or space.name in ("sRGB", *_LINEAR_SPACES)):
        raise BakeError(f'Image "{image.name}" is in {space.name}: bake to sRGB, Non-Color or a float image')
    return sizes


def write(image: Image, tiles: Mapping[int, np.ndarray], how: Writing) -> None:
    if image.source == "TILED":
        _write_tiles(image, tiles, how)
    else:
        _write_pixels(image, tiles[FIRST_TILE], how)


def _write_pixels(image: Image, colors: np.ndarray, how: Writing) -> None:
    pixels = np.empty((*colors.shape[:2], image.channels), np.float32)
    if how.clear_to is None:
        image.pixels.foreach_get(pixels.reshape(-1))  # type: ignore[attr-defined]
    else:
        pixels[:] = (*how.clear_to, image.depth != 32)[: image.channels]
    is_baked = colors[..., 3] > 0
    values = colors[is_baked]
    if not (how.is_data or image.is_float) and image.colorspace_settings.name == "sRGB":
        linear = values[:, :3].clip(0, 1)
        values[:, :3] = np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    pixels[is_baked] = values[:, : image.channels]
    image.pixels.foreach_set(pixels.reshape(-1))  # type: ignore[attr-defined]
    image.update()


def _write_tiles(image: Image, tiles: Mapping[int, np.ndarray], how: Writing) -> None:
    """Python reaches only a set's first tile. So all go through temporary files, and come back packed."""
    suffix, file_format = (".exr", "OPEN_EXR") if image.is_float else (".png", "PNG")
    path, before = (
        image.filepath_raw or f"//{bpy.path.clean_name(image.name)}.<UDIM>{suffix}",
        image.filepath_raw,
    )
    space = image.colorspace_settings.name
    with tempfile.TemporaryDirectory() as folder:
        pattern = str(Path(folder, f"tile.<UDIM>{suffix}"))
        image.file_format = file_format  # type: ignore[assignment]
        try:
            image.filepath_raw = pattern
            image.save()
            for number, colors in tiles.items():
                tile = bpy.data.images.load(pattern.replace("<UDIM>", str(number)))
                try:
                    tile.colorspace_settings.name = space
                    _write_pixels(tile, colors, how)
                    tile.save()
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
        packed.filepath = path.replace("<UDIM>", str(packed.tile_number))
