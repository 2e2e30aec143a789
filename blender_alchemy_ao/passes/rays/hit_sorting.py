"""Sorts an image of ray hits by their shaders, so that each shader's draw runs on its own hits alone."""

from typing import NamedTuple

import numpy as np

from ...data.constants import COVERAGE_BLOCK, SHADERS_PER_FLOAT
from ...data.view import Rect
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.coverage import area_of_blocks, blocks_in

_SHADERS_PER_TEXEL = 4 * SHADERS_PER_FLOAT


class SortedHits(NamedTuple):
    shader_map: Texture  # the shader's number plus 1; 0 for no hit
    levels: Texture  # a depth buffer with the same numbers
    area: Rect  # around all the hits
    shaders: dict[int, Rect]  # those that were hit, each with the area around its hits


def sort_hits(
    device: drawing.Device, trees: Inputs, shaders: int, hits: Texture, weights: Texture, area: Rect
) -> SortedHits:
    """`weights` is above zero where a ray was traced."""
    size = (hits.width, hits.height)
    shader_map, levels = (device.targets.acquire(size, layout) for layout in ("R32F", textures.DEPTH))
    # The quads of the last pixels reach past the area.
    padded = drawing.Mask(levels, area.grown(1, 1).within(Rect(0, 0, *size)))
    inputs = Inputs(trees, hit_map=hits, weight_map=weights)
    device.fill_depth(device.programs.get("rays/sort_hits.glsl"), [shader_map], padded, inputs)

    (across, up), (most_across, most_up) = blocks_in(area.size), blocks_in(size)
    repeats = -(-shaders // _SHADERS_PER_TEXEL)
    target, blocks = device.targets.acquire((most_across * repeats, most_up)), (0, 0, across * repeats, up)
    device.fill(
        device.programs.get("rays/list_shaders.glsl"), [target],
        Inputs(shader_map=shader_map, area=area.corners, blocks_across=across),
        mask=drawing.Mask(area=blocks), work=COVERAGE_BLOCK**2,
    )  # fmt: skip
    texels = drawing.read_area(target, blocks).astype(np.int32).reshape(up, repeats, across, 4)
    words: np.ndarray = texels.transpose(1, 3, 0, 2).reshape(-1, up, across)
    found = {
        index * SHADERS_PER_FLOAT + bit: area_of_blocks(words[index] >> bit & 1, area)
        for index, word in enumerate(np.bitwise_or.reduce(words, axis=(1, 2)).tolist())
        for bit in range(word.bit_length())
        if word >> bit & 1
    }
    return SortedHits(shader_map, levels, area_of_blocks(words.max(axis=0), area), found)
