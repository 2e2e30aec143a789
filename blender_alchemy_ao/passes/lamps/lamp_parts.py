"""Splits a large lamp into parts with a shadow map each. One map shows only what the lamp's centre sees."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...data.constants import GOLDEN_RATIO
from ...data.scene import Lamp, SceneData
from ...data.view import as_vector, unit

MOST_EXTRA_PARTS = 24  # for all lamps together
# A part's radius over its distance from the casters. Past this, PCSS leaks light that shows.
_WIDEST_PART = 0.17
# Less for a sun, whose light often passes casters both far from a surface and near it.
_WIDEST_SUN_PART = 0.06
# In a narrow beam, a point sees little of the lamp.
_NARROWEST_SPREAD = math.radians(45)
_SUNK_FROM = 0.8  # of the way from a lamp's centre to its corners
# The half side of the square whose points spread as far as a unit disc's.
_SQUARE_FOR_DISC = math.sqrt(3) / 2


def split(lamps: Sequence[Lamp], scene: SceneData, most: int) -> list[tuple[Lamp, ...]]:
    """Each lamp's parts, or the lamp alone. Parts cast the shadows; the whole lamp gives the light."""
    if most == 1 or not lamps or not scene.casters.any():
        return [(lamp,) for lamp in lamps]
    widest = [_widest_part(lamp, scene.boxes[scene.casters]) for lamp in lamps]
    while True:
        parts = [_parts(lamp, radius, most) for lamp, radius in zip(lamps, widest, strict=True)]
        if sum(map(len, parts)) <= len(lamps) + MOST_EXTRA_PARTS:
            return parts
        most //= 2


def _widest_part(lamp: Lamp, boxes: np.ndarray) -> float:
    is_narrow = lamp.kind == "AREA" and lamp.spread < _NARROWEST_SPREAD
    if is_narrow or not (lamp.may_split and lamp.casts_shadow and lamp.radius):
        return math.inf
    if lamp.kind == "SUN":
        return _WIDEST_SUN_PART
    if lamp.kind == "AREA" and _may_be_sunk(lamp, boxes):
        return 0
    centres = boxes.mean(axis=1)
    # Not the nearest caster, which is often the lamp's own fitting.
    return _WIDEST_PART * float(np.quantile(np.linalg.norm(centres - lamp.position, axis=1), 0.25))


def _may_be_sunk(lamp: Lamp, boxes: np.ndarray) -> bool:
    """Whether a box's face cuts it, as that of a ceiling does. Its centre cannot tell what that hides."""
    corners = np.array(list(itertools.product((-1, 1), repeat=2))) * lamp.half_size * _SUNK_FROM
    points = (lamp.position + corners @ np.array(lamp.axes[:2]))[:, None]
    inside = ((points > boxes[:, 0]) & (points < boxes[:, 1])).all(axis=2)
    return bool((inside.any(axis=0) & ~inside.all(axis=0)).any())


def _parts(lamp: Lamp, widest: float, most: int) -> tuple[Lamp, ...]:
    if lamp.kind in ("POINT", "SPOT"):
        return _ball_parts(lamp, widest, most)
    sides = np.array(lamp.half_size if lamp.kind == "AREA" else (lamp.radius, lamp.radius))
    sides = sides * (_SQUARE_FOR_DISC if lamp.is_round else 1)
    counts = [1, *range(3, most + 1)]
    count = next((n for n in counts if _part_radius(sides, n) <= widest), counts[-1])
    if count == 1:
        return (lamp,)
    radius, axes = _part_radius(sides, count), np.array(lamp.axes)
    # With the parts' own size, their places have the lamp's variance along each side.
    deviations = np.sqrt(np.maximum(sides**2 / 3 - radius**2 / 4, 0))
    places = _pattern(count)[:, :: 1 if sides[0] >= sides[1] else -1] * deviations
    if lamp.is_round:
        places /= np.maximum(np.linalg.norm(places / sides, axis=1, keepdims=True), 1)
    shifts = places @ axes[:2]
    if lamp.kind == "AREA":
        return tuple(replace(lamp, position=as_vector(lamp.position + s), radius=radius) for s in shifts)
    backs = [unit(axes[2] + shift) for shift in shifts]
    return tuple(
        replace(lamp, axes=(*lamp.axes[:2], as_vector(back)), radius=radius * float(back @ axes[2]))
        for back in backs
    )


def _part_radius(half_sides: np.ndarray, count: int) -> float:
    """Of the disc that blurs a shadow as much as one of `count` compact pieces of a rectangle."""
    square = math.sqrt(half_sides.prod() / count)
    return math.hypot(max(square, half_sides.max() / count), min(square, half_sides.min())) * math.sqrt(2 / 3)


def _pattern(count: int) -> np.ndarray:
    """Points at even steps in x and scattered in y, with no mean, no correlation and unit variance."""
    steps = np.arange(count)
    columns = np.column_stack([np.ones(count), steps, steps * GOLDEN_RATIO % 1])
    return np.asarray(np.linalg.qr(columns)[0][:, 1:] * math.sqrt(count))


def _ball_parts(lamp: Lamp, widest: float, most: int) -> tuple[Lamp, ...]:
    """At the corners of a tetrahedron or a cube, which spread alike from every side."""
    if lamp.radius <= widest or most < 4:
        return (lamp,)
    corners = np.array(list(itertools.product((-1, 1), repeat=3)))
    if lamp.radius <= 2 * widest or most < 8:
        corners = corners[corners.prod(axis=1) > 0]
    radius = lamp.radius / math.sqrt(len(corners))
    shifts = corners * math.sqrt(lamp.radius**2 - radius**2) / 2
    # A spot's cone does not bound what its parts have to see.
    return tuple(
        replace(lamp, kind="POINT", position=as_vector(lamp.position + shift), radius=radius)
        for shift in shifts
    )
