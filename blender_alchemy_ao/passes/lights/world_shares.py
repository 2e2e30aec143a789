"""How the world's light is shared out over the directions. ``shaders/lights/world.glsl`` has the layout."""

import math
from typing import NamedTuple

import numpy as np

from ...device import textures
from ...device.textures import Texture
from ..world.environment import Environment


class WorldShares(NamedTuple):
    world_share_map: Texture
    world_importance: float


def world_shares(environment: Environment) -> WorldShares:
    brightness = environment.brightness
    height, width = brightness.shape
    light = brightness * np.sin((np.arange(height) + 0.5) / height * math.pi)[:, None]
    shares = np.zeros((height + 1, width + 1))
    shares[:height], shares[height, : height + 1] = _before_each(light), _before_each(light.sum(axis=1))
    # The irradiance that its mean radiance gives.
    return WorldShares(textures.from_array(shares), float(light.mean()) * math.pi**2 / 2)


def _before_each(weights: np.ndarray) -> np.ndarray:
    sums = np.cumsum(np.insert(weights + 1e-30, 0, 0, axis=-1), axis=-1)
    return np.asarray(sums / sums[..., -1:])
