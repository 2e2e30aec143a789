"""Cuts a frame into tiles that fit the memory budget and the GPU's largest texture."""

import math

from ..data.settings import FrameSettings
from ..data.view import Rect, View
from ..device import textures
from ..passes.occlusion.stages import areas_for, margin

# A first guess at the targets. Where it is too low, the tiles are halved as they run out.
_BYTES_PER_PIXEL = 230
_BYTES_PER_OUTPUT = 32
_BYTES_AROUND_A_TILE = 12
_SMALLEST_SIDE = 32


def plan(region: Rect, view: View, settings: FrameSettings, outputs: int) -> list[Rect]:
    """Each tile is drawn with a margin, so that it shows the same AO as the whole frame would."""
    # The depth mips lie beside the full map, in a texture twice as wide.
    longest = textures.max_size() // 2
    step = max(longest - 2 * margin(view, settings), longest // 4)
    fits = [side * (1 + 2 * settings.guard_band) + 2 <= longest for side in view.size]
    counts = [1 if whole else math.ceil(side / step) for side, whole in zip(region.size, fits, strict=True)]
    while True:
        tiles = _grid(region, *counts)
        if not tiles or max(tiles[0].size) < 2 * _SMALLEST_SIDE:
            return tiles
        if all(
            _bytes_for(tile, view, settings, outputs, len(tiles) > 1) <= settings.memory_budget << 20
            for tile in tiles
        ):
            return tiles
        longer = tiles[0].height > tiles[0].width
        counts[longer] += 1 + counts[longer] // 8


def halves(tile: Rect) -> list[Rect]:
    """Nothing, for a tile that is as small as they get."""
    if max(tile.size) < 2 * _SMALLEST_SIDE:
        return []
    return _grid(tile, 2, 1) if tile.width >= tile.height else _grid(tile, 1, 2)


def _grid(region: Rect, columns: int, rows: int) -> list[Rect]:
    width, height = max(math.ceil(region.width / columns), 1), max(math.ceil(region.height / rows), 1)
    return [
        Rect(region.x + x, region.y + y, width, height).within(region)
        for y in range(0, region.height, height)
        for x in range(0, region.width, width)
    ]


def _bytes_for(tile: Rect, view: View, settings: FrameSettings, outputs: int, is_tile: bool) -> int:
    canvas, surroundings = areas_for(view, tile, settings, is_tile)
    own = canvas.area * (_BYTES_PER_PIXEL + _BYTES_PER_OUTPUT * outputs)
    return own + surroundings.area * _BYTES_AROUND_A_TILE * is_tile
