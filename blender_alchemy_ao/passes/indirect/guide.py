"""Learns, for each part of the frame, which directions its light comes from, so that rays can favour them.

That finds windows, softboxes, sunlit patches and emitters alike.
"""

from typing import NamedTuple

import numpy as np

from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from .bounces import WORK_PER_RAY, LitField

# As in shaders/indirect/guide.glsl.
TILE = 4  # pixels of the survey
_BINS = 256
_SCOUTS = 6


class Guide(NamedTuple):
    guide_map: Texture
    guide_tiles: tuple[int, int]


def learn_guide(device: drawing.Device, survey: GBuffer, lit: LitField) -> Guide:
    columns, rows = (side // TILE for side in survey.rect.size)
    found = textures.create((_BINS, rows * columns), "R32F")
    inputs = Inputs(lit.inputs(survey.view.eye), survey.inputs, guide_tiles=(columns, rows))
    device.fill(
        device.programs.get("indirect/scout.glsl", lit.field.flags),
        [found],
        inputs,
        work=_SCOUTS * WORK_PER_RAY,
    )
    light = _shares(drawing.read_numbers(found).astype(float).reshape(rows, columns, _BINS))
    # A small light is missed in some tiles, and found in their neighbours.
    for axis in (0, 1):
        around = np.arange(light.shape[axis])[:, None] + (-2, -1, -1, 0, 0, 0, 1, 1, 2)
        light = light.take(around, axis, mode="clip").sum(axis + 1)
    shares = _shares(light.reshape(-1, _BINS) + 1e-9)
    # Each bin gets a whole number of the table's entries, so that its probability is known exactly.
    entries = np.diff(np.rint(np.cumsum(shares, axis=1) * _BINS).astype(int), axis=1, prepend=0)
    bins = np.repeat(np.tile(np.arange(_BINS), len(entries)), entries.reshape(-1)).reshape(entries.shape)
    return Guide(textures.from_array(bins + _BINS * entries), (columns, rows))


def _shares(light: np.ndarray) -> np.ndarray:
    return np.asarray(light / np.maximum(light.sum(axis=-1, keepdims=True), 1e-300))
