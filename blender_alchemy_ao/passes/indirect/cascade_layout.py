"""Chooses the nested cascades that rays are traced through. The same scene and view give the same ones."""

import math
from typing import NamedTuple

import numpy as np

from ...data.scene import SceneData
from ...data.view import Vector3, as_vector, enclosing_box

_MOST_CASCADES = 5
# The odd offset keeps floors and walls at round coordinates off the cells' centres.
_OFFSET = 0.37
# Cascades move in steps of this many cells, so that most changes leave them where they are.
_SNAP = 4
_FOCUS_SNAP = 16
_BORDER = 2
_GROWTH = 4  # of the cell, from one cascade to the next
_GROWTH_OVER_A_FLOOR = 16
# A cascade that ignores the camera is worth cells this much larger than the view calls for.
_STEADY_ALLOWANCE = 1.9
# A flat thing this much wider than all the rest is a floor or backdrop.
_BACKDROP_RATIO = 3.0
_FLATNESS = 0.05


class Cascade(NamedTuple):
    low: Vector3
    cell: float
    size: tuple[int, int, int]

    @property
    def box(self) -> np.ndarray:
        return np.array([self.low, self.low + np.multiply(self.size, self.cell)])

    def holds(self, box: np.ndarray) -> bool:
        return bool((self.box[0] + self.cell <= box[0]).all() and (box[1] <= self.box[1] - self.cell).all())

    def coarsened(self) -> "Cascade":
        return _around(self.box, 1.5 * self.cell)


class VisiblePoints(NamedTuple):
    """What the camera sees."""

    points: np.ndarray
    widths: np.ndarray  # of the view, at each point


class _Budget(NamedTuple):
    cells: float
    side: float

    def cell_for(self, box: np.ndarray) -> float:
        """In steps of 2^(1/4), so that a moving object seldom changes it."""
        sides = np.ptp(box, axis=0)
        # Far from the origin, floats cannot place anything finer.
        least = max(float(sides.max()) / self.side, 1e-7 * float(np.abs(box).max()), 1e-30)
        cell = 2 ** (math.ceil(4 * math.log2(least)) / 4)
        while np.prod(sides / cell + 2 * _BORDER) > self.cells:
            cell *= 2**0.25
        return float(cell)


def plan_cascades(scene: SceneData, visible: VisiblePoints, resolution: int) -> tuple[Cascade, ...]:
    """From the finest, where the camera looks, to one that holds the whole scene."""
    if not len(visible.points):
        return ()
    finest, outer = _Budget(resolution**3, 1.6 * resolution), _Budget(0.5 * resolution**3, 0.9 * resolution)
    wanted = float(np.quantile(visible.widths, 0.35)) / resolution
    subject = _subject(scene)
    # Shadows fall about as far as things are tall.
    reach = 0.6 * float(np.sort(np.ptp(subject, axis=0))[0])
    stage = np.clip(subject + np.array([[-reach], [reach]]), *scene.box)
    if finest.cell_for(scene.box) <= 1.5 * finest.cell_for(stage):
        stage = scene.box
    if finest.cell_for(stage) <= _STEADY_ALLOWANCE * wanted:
        cascades = [_around(stage, finest.cell_for(stage))]
    else:
        cell = 2 ** (round(2 * math.log2(wanted)) / 2)
        cascades = [_centred(_focus(visible, cell), cell, scene.box, finest)]

    while not (last := cascades[-1]).holds(scene.box):
        cell = last.cell * (_GROWTH_OVER_A_FLOOR if len(cascades) > 1 and last.holds(subject) else _GROWTH)
        whole = outer.cell_for(scene.box)
        if whole <= 1.5 * cell or len(cascades) == _MOST_CASCADES - 1:
            return (*cascades, _around(scene.box, whole))
        cascades.append(_centred(last.box.mean(axis=0), cell, scene.box, outer))
    return tuple(cascades)


def _subject(scene: SceneData) -> np.ndarray:
    sides = np.ptp(scene.boxes, axis=1)
    flat = sides.min(axis=1) < _FLATNESS * np.median(sides, axis=1)
    if flat.all():
        return scene.box
    solid = np.ptp(enclosing_box(scene.boxes[~flat]), axis=0).max()
    return enclosing_box(scene.boxes[~(flat & (sides.max(axis=1) > _BACKDROP_RATIO * solid))])


def _focus(visible: VisiblePoints, cell: float) -> np.ndarray:
    near = visible.points[visible.widths <= np.quantile(visible.widths, 0.75)]
    middle = np.quantile(near, [0.1, 0.9], axis=0).mean(axis=0)
    return np.asarray(np.round(middle / (cell * _FOCUS_SNAP)) * cell * _FOCUS_SNAP)


def _centred(centre: np.ndarray, cell: float, bounds: np.ndarray, budget: _Budget) -> Cascade:
    """The largest cube about a point whose part within the bounds fits the budget."""
    half = budget.side / 2 * cell
    while True:
        box = np.clip([centre - half, centre + half], *bounds)
        if np.prod(np.ptp(box, axis=0) / cell + 2 * _BORDER) <= budget.cells:
            return _around(box, cell)
        half *= 0.95


def _around(box: np.ndarray, cell: float) -> Cascade:
    low = np.floor((box[0] / cell - _OFFSET - _BORDER) / _SNAP) * _SNAP + _OFFSET
    x, y, z = (np.ceil((box[1] / cell + _BORDER - low) / _SNAP) * _SNAP).astype(int).tolist()
    return Cascade(as_vector(low * cell), cell, (x, y, z))
