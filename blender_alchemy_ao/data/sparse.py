"""Cuts a grid of voxels that is mostly empty into a few tight boxes."""

from typing import Protocol, Self

import numpy as np

_MOST_CUTS = 8  # within each other
_SMALLEST = 16  # a box with no longer side is not cut


class Occupied(Protocol):
    """Some voxels."""

    box: np.ndarray  # the least of them, and one past the greatest
    count: int

    def without(self, box: np.ndarray) -> Self | None:
        """None if there are no others."""


class Marked:
    """Voxels that are listed."""

    def __init__(self, places: np.ndarray) -> None:
        self._places, self.count = places, len(places)
        self.box = np.array([places.min(axis=0), places.max(axis=0) + 1])

    def without(self, box: np.ndarray) -> "Marked | None":
        others = self._places[((self._places < box[0]) | (self._places >= box[1])).any(axis=1)]
        return Marked(others) if len(others) else None


def volume_of(boxes: list[np.ndarray]) -> float:
    return float(np.ptp(np.array(boxes, float), axis=1).prod(axis=1).sum())


def tight_boxes(voxels: Occupied, cuts: int = _MOST_CUTS) -> list[np.ndarray]:
    """They hold all the voxels, and do not overlap. A cut stays only if it leaves out half the box."""
    box, sides = voxels.box, np.ptp(voxels.box, axis=0)
    if not cuts or sides.max() <= _SMALLEST or 4 * voxels.count > volume_of([box]):
        return [box]
    # At round numbers, OpenVDB drops whole nodes. Elsewhere it would make new ones all over the cut.
    axis, step = sides.argmax(), 1 << int(sides.max() // 4).bit_length() - 1
    halves = np.array([(box[0] // step, -(-box[1] // step))] * 2) * step
    halves[0, 1, axis] = halves[1, 0, axis] = round(box[:, axis].mean() / step) * step
    parts = (voxels.without(half) for half in halves)
    boxes = [found for part in parts if part for found in tight_boxes(part, cuts - 1)]
    return boxes if 2 * volume_of(boxes) < volume_of([box]) else [box]
