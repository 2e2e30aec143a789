"""A contact sheet: pictures in a grid, each over its name."""

import importlib.util
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from ..output import files, formats

_LARGEST_CELL, _SMALLEST_CELL = 512, 96
_WIDEST_PAGE = 8000
_PAPER, _INK = "white", "#404040"
_FIRST_CJK = "\u2e80"


def write(path: Path, pictures: Mapping[str, Path]) -> None:
    columns = math.ceil(math.sqrt(len(pictures)))
    side = max(min(_LARGEST_CELL, _WIDEST_PAGE // columns), _SMALLEST_CELL)
    cells = {label: _thumbnail(file, side) for label, file in pictures.items()}
    width = max(_SMALLEST_CELL, *(cell.width for cell in cells.values()))
    height = max(cell.height for cell in cells.values())
    gap, letters = width // 24, max(width // 20, 11)
    step_x, step_y = width + gap, height + 2 * letters + gap
    page = Image.new("RGB", (columns * step_x + gap, math.ceil(len(cells) / columns) * step_y + gap), _PAPER)
    pen = ImageDraw.Draw(page)
    for index, (label, cell) in enumerate(cells.items()):
        x, y = gap + index % columns * step_x, gap + index // columns * step_y
        page.paste(cell, (x + (width - cell.width) // 2, y + (height - cell.height) // 2), cell)
        font = _font("Noto Sans CJK Regular" if max(label) >= _FIRST_CJK else "Inter", letters)
        pen.text((x + width / 2, y + height + letters), _shortened(label, font, width), _INK, font, "mm")
    with files.replacing(path) as partial:
        page.save(partial, formats.PICTURES[path.suffix.lower()], quality=92)


def _thumbnail(path: Path, side: int) -> Image.Image:
    with Image.open(path) as picture:
        cell = picture.convert("RGBA")
    cell.thumbnail((side, side), Image.Resampling.LANCZOS)
    return cell


@cache
def _font(name: str, size: int) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Blender's, since Pillow's own has few letters."""
    spec = importlib.util.find_spec("bpy")
    for folder in (spec and spec.submodule_search_locations) or ():
        for file in Path(folder).glob(f"*/datafiles/fonts/{name}.woff2"):
            return ImageFont.truetype(file, size)
    return ImageFont.load_default(size)


def _shortened(label: str, font: ImageFont.FreeTypeFont | ImageFont.ImageFont, width: int) -> str:
    text = label = " ".join(label.encode(errors="replace").decode().split())
    kept = len(label) // 2
    while font.getlength(text) > width and kept > 1:
        kept -= 1
        text = f"{label[:kept]}…{label[-kept:]}"
    return text
