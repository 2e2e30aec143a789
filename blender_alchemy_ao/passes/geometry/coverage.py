"""Finds out from the GPU where a map has anything, so that the passes that follow draw only there."""

from typing import NamedTuple

import numpy as np

from ...data.constants import COVERAGE_BLOCK
from ...data.view import Rect
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture


class Coverage(NamedTuple):
    pixels: int  # whose value is above zero
    area: Rect  # of the map, around those
    greatest: float


def coverage_of(device: drawing.Device, values: Texture, area: Rect) -> Coverage:
    """Of an area of an R32F map."""
    if not area.area:
        return Coverage(0, area, 0)
    blocks = (0, 0, *blocks_in(area.size))
    target = device.targets.acquire(blocks_in((values.width, values.height)), "RG32F")
    inputs = Inputs(value_map=values, area=area.corners)
    program = device.programs.get("geometry/coverage.glsl")
    device.fill(program, [target], inputs, mask=drawing.Mask(area=blocks), work=COVERAGE_BLOCK**2)
    counts, greatest = drawing.read_area(target, blocks).transpose(2, 0, 1)
    return Coverage(int(counts.sum()), area_of_blocks(counts > 0, area), float(greatest.max()))


def blocks_in(size: tuple[int, int]) -> tuple[int, int]:
    return -(-size[0] // COVERAGE_BLOCK), -(-size[1] // COVERAGE_BLOCK)


def area_of_blocks(chosen: np.ndarray, area: Rect) -> Rect:
    """The rectangle around some of an area's blocks."""
    if not chosen.any():
        return Rect(area.x, area.y, 0, 0)
    (left, right), (bottom, top) = (
        (COVERAGE_BLOCK * (np.flatnonzero(chosen.any(axis=axis))[[0, -1]] + (0, 1))).tolist()
        for axis in (0, 1)
    )
    return Rect(area.x + left, area.y + bottom, right - left, top - bottom).within(area)


def mask_of(device: drawing.Device, values: Texture, area: Rect, depth: Texture) -> drawing.Mask:
    """Draws the pixels that are above zero into a depth buffer."""
    mask = drawing.Mask(depth, area)
    device.fill_depth(device.programs.get("geometry/surface_mask.glsl"), [], mask, Inputs(depth_map=values))
    return mask
