"""Path guiding: learns, for each tile of the frame, which directions its light comes from.

Probes then favour those, which finds windows, softboxes, sunlit patches and emitters alike.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data.constants import GUIDE_BINS, GUIDE_TILE, TRAINING_RAYS
from ...data.view import View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import SurfaceBuffer
from .radiance_cache import WORK_PER_RAY, RadianceCache

_TILES = 144
# A tent filter over the neighbouring tiles: each is listed as often as it counts.
_NEIGHBOURS = (-2, -1, -1, 0, 0, 0, 1, 1, 2)


class PathGuide(NamedTuple):
    guide_map: Texture
    guide_tiles: tuple[int, int]


def prepass_view(view: View) -> View:
    """The frame, with just enough pixels to train the guide."""
    aspect = min(max(view.size[0] / view.size[1], 1 / _TILES), _TILES)
    width, height = (GUIDE_TILE * round(math.sqrt(_TILES * ratio)) for ratio in (aspect, 1 / aspect))
    pixel = (view.pixel[0] * view.size[0] / width, view.pixel[1] * view.size[1] / height)
    return replace(view, size=(width, height), pixel=pixel, lens=None)


def train_guide(device: drawing.Device, prepass: SurfaceBuffer, cache: RadianceCache) -> PathGuide:
    columns, rows = (side // GUIDE_TILE for side in prepass.rect.size)
    found = textures.create((GUIDE_BINS, rows * columns), "R32F")
    inputs = Inputs(cache.inputs(prepass.eye), prepass.inputs, guide_tiles=(columns, rows))
    program = device.programs.get("indirect/train_guide.glsl", [*prepass.flags, *cache.voxels.flags])
    device.fill(program, [found], inputs, work=TRAINING_RAYS * WORK_PER_RAY)
    light = _shares(drawing.read_numbers(found).astype(float).reshape(rows, columns, GUIDE_BINS))
    # A small light is missed in some tiles, and found in their neighbours.
    for axis in (0, 1):
        around = np.arange(light.shape[axis])[:, None] + _NEIGHBOURS
        light = light.take(around, axis, mode="clip").sum(axis + 1)
    shares = _shares(light.reshape(-1, GUIDE_BINS) + 1e-9)
    # Each bin gets a whole number of the table's entries, so that its pdf is known exactly.
    entries = np.diff(np.rint(np.cumsum(shares, axis=1) * GUIDE_BINS).astype(int), axis=1, prepend=0)
    bins = np.repeat(np.tile(np.arange(GUIDE_BINS), len(entries)), entries.reshape(-1)).reshape(entries.shape)
    return PathGuide(textures.from_array(bins + GUIDE_BINS * entries), (columns, rows))


def _shares(light: np.ndarray) -> np.ndarray:
    return np.asarray(light / np.maximum(light.sum(axis=-1, keepdims=True), 1e-300))
