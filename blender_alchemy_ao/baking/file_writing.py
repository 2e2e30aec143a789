"""Saves baked colours as files, with the bake's image settings."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

import bpy
import numpy as np

from ..errors import BakeError
from ..nodes.image_files import FIRST_TILE
from ..studio.handles import assign
from . import image_writing
from .encoding import Storage
from .image_writing import FILE_FORMATS, Color

_COPIED = ("file_format", "color_mode", "color_depth", "quality", "compression", "exr_codec", "tiff_codec")
_ONLY_DEEP = ("OPEN_EXR", "HDR")


class FileFormat(NamedTuple):
    name: str  # which the path's suffix chooses
    settings: dict[str, Any]  # of Blender's image settings. A format takes those that it has

    def storage(self, is_color: bool) -> Storage:
        if self.name in _ONLY_DEEP or self.settings["color_depth"] != "8":
            return Storage(is_float=True)
        return image_writing.in_rec709(is_float=False, is_srgb=True) if is_color else Storage()


def settings_of(image_settings: Any) -> dict[str, Any]:
    return {name: getattr(image_settings, name) for name in _COPIED}


def with_suffix(path: Path, settings: dict[str, Any]) -> Path:
    """As Blender does, a name that lacks one gets that of the image settings."""
    if path.suffix.lower() in FILE_FORMATS:
        return path
    for suffix, name in FILE_FORMATS.items():
        if settings["file_format"].startswith(name):
            return Path(f"{path}{suffix}")
    raise BakeError(f'"{path}" must end in {" ".join(FILE_FORMATS)}')


def save(
    path: Path, tiles: dict[int, np.ndarray], clear_to: Color, file_format: FileFormat, is_color: bool
) -> None:
    """Only a render is saved with image settings, so the image passes for that of a scene of its own."""
    height, width = tiles[FIRST_TILE].shape[:2]
    with ExitStack() as made:
        made.callback(bpy.data.scenes.remove, scene := bpy.data.scenes.new("Saving"))
        image = bpy.data.images.new(
            path.name, width, height, float_buffer=tiles[FIRST_TILE].dtype != np.uint8, is_data=not is_color,
            alpha=file_format.settings["color_mode"] == "RGBA",
        )  # fmt: skip
        made.callback(bpy.data.images.remove, image)
        image_writing.write(image, tiles, clear_to)
        assign(scene.view_settings, view_transform="Standard")
        scene.render.dither_intensity = 0
        _choose(scene.render.image_settings, file_format)
        try:
            image.save_render(str(path), scene=scene)
        except RuntimeError as error:
            raise BakeError(f"Cannot write {path}: {str(error).strip()}") from error


def _choose(output: Any, file_format: FileFormat) -> None:
    output.file_format = file_format.name
    if file_format.name in _ONLY_DEEP:
        output.color_depth = "32"
    for name, value in file_format.settings.items():
        is_offered = not isinstance(value, str) or bpy.types.UILayout.enum_item_name(output, name, value)
        if is_offered and name != "file_format":
            setattr(output, name, value)
