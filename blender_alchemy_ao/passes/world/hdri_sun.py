"""Finds the bright spots of an environment, and the sun lamps that give the same light."""

import math
from typing import NamedTuple

import numpy as np

from ...data.constants import MOST_HDRI_SUNS
from ...data.scene import Lamp
from ...data.view import as_vector, axes_facing, unit

_CONE = math.radians(10)
# A sun is what exceeds this many times the environment's mean radiance...
_CEILING_OVER_MEAN = 10.0
# ...if that is at least this share of all the light...
_LEAST_SHARE = 0.08
# ...and of all that exceeds it close by. A window or a bright cloud spills far out of the cone.
_LEAST_COMPACTNESS = 0.8
# A further sun costs as much as the first. Probes draw a fainter or softer shadow as well, and sooner.
_LEAST_FURTHER_SHARE, _WIDEST_FURTHER_SUN = 1 / 8, math.tan(math.radians(1.7))
_SEARCH_BLOCK = 16


class Suns(NamedTuple):
    lamps: tuple[Lamp, ...]
    cones: np.ndarray  # the direction and cosine within which each caps the radiance
    ceiling: float
    brightness: np.ndarray  # of what is left


def no_suns(radiance: np.ndarray) -> Suns:
    return Suns(
        (), np.tile((0.0, 0.0, 1.0, 2.0), (MOST_HDRI_SUNS, 1)), 0, radiance @ np.full(3, 1 / 3, np.float32)
    )


def find_suns(radiance: np.ndarray) -> Suns:
    """`radiance` is an equirectangular RGB map, bottom row first."""
    (height, width), (_, cones, _, brightness) = radiance.shape[:2], no_suns(radiance)
    latitudes = ((np.arange(height) + 0.5) / height - 0.5) * math.pi
    solid_angles = np.cos(latitudes) * 2 * math.pi**2 / (width * height)
    total = float(brightness.sum(axis=1) @ solid_angles)
    ceiling = _CEILING_OVER_MEAN * total / (4 * math.pi)
    rows, columns = np.nonzero(brightness > ceiling)
    longitudes = (0.5 - (columns + 0.5) / width) * math.tau
    level = np.cos(latitudes[rows])
    directions = np.column_stack(
        [np.cos(longitudes) * level, np.sin(longitudes) * level, np.sin(latitudes[rows])]
    )
    excess = (
        radiance[rows, columns] * ((1 - ceiling / brightness[rows, columns]) * solid_angles[rows])[:, None]
    )
    blocks = rows // _SEARCH_BLOCK * width + columns // _SEARCH_BLOCK
    power, is_untried, lamps = excess.mean(axis=1), np.ones(len(rows), bool), list[Lamp]()
    while len(lamps) < MOST_HDRI_SUNS and power @ is_untried > _LEAST_SHARE * total:
        brightest = is_untried & (blocks == np.bincount(blocks, power * is_untried).argmax())
        axis = unit(power[brightest] @ directions[brightest])
        cosines = directions @ axis
        inside, around = cosines >= math.cos(_CONE), cosines >= math.cos(2 * _CONE)
        is_untried &= ~(inside | brightest)
        least = (_LEAST_FURTHER_SHARE if lamps else _LEAST_SHARE) * total
        if power @ inside < max(least, _LEAST_COMPACTNESS * (power @ around)):
            continue
        lamp = _lamp(excess[inside], directions[inside])
        if not lamps or lamp.radius < _WIDEST_FURTHER_SUN:
            cones[len(lamps)] = *axis, math.cos(_CONE)
            lamps.append(lamp)
            brightness[rows[inside], columns[inside]] = ceiling
            power[inside] = excess[inside] = 0
    return Suns(tuple(lamps), cones, ceiling, brightness)


def _lamp(light: np.ndarray, directions: np.ndarray) -> Lamp:
    power = light.mean(axis=1)
    direction = unit(power @ directions)
    # The mean angle from the centre of an even disc is two thirds of its radius.
    radius = 1.5 * float(power @ np.arccos(np.minimum(directions @ direction, 1)) / power.sum())
    right, up, back = (as_vector(vector) for vector in axes_facing(direction))
    # One map keeps an HDRI-lit frame fast, and the ambient light hides what leaks.
    return Lamp(
        "SUN", (0, 0, 0), (right, up, back), as_vector(light.sum(axis=0)), math.tan(radius), may_split=False
    )
