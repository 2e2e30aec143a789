"""Finds the dominant bright spot of an environment, and the sun lamp that gives the same light."""

import math
from typing import NamedTuple

import numpy as np

from ...data.scene import Lamp
from ...data.view import as_vector, axes_facing, unit

_CONE = math.radians(10)
# A sun is what exceeds this many times the environment's mean radiance...
_CEILING_OVER_MEAN = 10.0
# ...if that is at least this share of all the light...
_LEAST_SHARE = 0.08
# ...and of all that exceeds it close by. A window or a bright cloud spills far out of the cone.
_LEAST_COMPACTNESS = 0.8
_SEARCH_BLOCK = 16


class Sun(NamedTuple):
    lamp: Lamp
    cone: tuple[float, float, float, float]  # the direction and cosine within which radiance is capped
    ceiling: float


def find_sun(radiance: np.ndarray) -> Sun | None:
    """`radiance` is an equirectangular RGB map, bottom row first."""
    height, width = radiance.shape[:2]
    brightness = radiance @ np.full(3, 1 / 3, np.float32)
    latitudes = ((np.arange(height) + 0.5) / height - 0.5) * math.pi
    solid_angles = np.cos(latitudes) * 2 * math.pi**2 / (width * height)
    total = float(brightness.sum(axis=1) @ solid_angles)
    ceiling = _CEILING_OVER_MEAN * total / (4 * math.pi)
    rows, columns = np.nonzero(brightness > ceiling)
    if not len(rows):
        return None
    longitudes = (0.5 - (columns + 0.5) / width) * math.tau
    level = np.cos(latitudes[rows])
    directions = np.column_stack(
        [np.cos(longitudes) * level, np.sin(longitudes) * level, np.sin(latitudes[rows])]
    )
    excess = (
        radiance[rows, columns] * ((1 - ceiling / brightness[rows, columns]) * solid_angles[rows])[:, None]
    )
    power = excess.mean(axis=1)

    blocks = rows // _SEARCH_BLOCK * width + columns // _SEARCH_BLOCK
    brightest = blocks == np.bincount(blocks, power).argmax()
    axis = unit(power[brightest] @ directions[brightest])
    cosines = directions @ axis
    inside = cosines >= math.cos(_CONE)
    taken = power[inside].sum()
    if (
        taken < _LEAST_SHARE * total
        or taken < _LEAST_COMPACTNESS * power[cosines >= math.cos(2 * _CONE)].sum()
    ):
        return None
    direction = unit(power[inside] @ directions[inside])
    # The mean angle from the centre of an even disc is two thirds of its radius.
    radius = 1.5 * float(power[inside] @ np.arccos(np.minimum(directions[inside] @ direction, 1)) / taken)
    right, up, back = (as_vector(vector) for vector in axes_facing(direction))
    # One map keeps an HDRI-lit frame fast, and the ambient light hides what leaks.
    irradiance = as_vector(excess[inside].sum(axis=0))
    lamp = Lamp("SUN", (0, 0, 0), (right, up, back), irradiance, math.tan(radius), may_split=False)
    return Sun(lamp, (*as_vector(axis), math.cos(_CONE)), ceiling)
