"""Turns strands' control points into polylines, with fewer points where that does not show."""

from typing import NamedTuple

import numpy as np

# Up to this many points, a segment takes four steps, as in Cycles. Past it, three at most.
_MOST_FINELY_STEPPED_POINTS = 100_000
# Among that many, a polyline may leave its spline by the larger of these shares of its length and its radius.
_LENGTH_TOLERANCE, _RADIUS_TOLERANCE = 0.001, 0.25
_VALUE_TOLERANCE = 0.01  # of an attribute's range, and of the radius
_MOST_THINNINGS = 2  # each can halve the segments. Long ones would fit their BVH boxes badly


class Polylines(NamedTuple):
    strands: np.ndarray  # of each point
    points: np.ndarray  # with the radius
    tangents: np.ndarray
    values: list[np.ndarray]

    def at(self, rows: np.ndarray) -> "Polylines":
        strands, points, tangents, *values = (a.take(rows, axis=0) for a in (*self[:3], *self.values))
        return Polylines(strands, points, tangents, values)


def spans(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each point's strand, and that strand's first and last point."""
    strand = np.repeat(np.arange(len(sizes)), sizes)
    ends = np.cumsum(sizes)
    return strand, (ends - sizes)[strand], ends[strand] - 1


def polylines(
    points: np.ndarray, sizes: np.ndarray, values: list[np.ndarray], straight_strands: np.ndarray | None
) -> Polylines:
    """Follow the Catmull-Rom spline through the points, as Cycles does, or else straight lines."""
    strand, first, last = spans(sizes)
    index, points = np.arange(len(points)), points.astype(np.float32)
    straight = np.zeros(len(points), bool) if straight_strands is None else straight_strands[strand]
    following = np.minimum(index + 1, last)
    before, chord, after = (
        points.take(knot, axis=0) - points
        for knot in (np.maximum(index - 1, first), following, np.minimum(index + 2, last))
    )
    linear = (chord - before) / 2
    square, cubic = before + 2 * chord - after / 2, (after - before) / 2 - 1.5 * chord
    linear[straight], square[straight], cubic[straight] = chord[straight], 0, 0
    count, tolerance = np.full(len(points), 4), None
    if len(points) > _MOST_FINELY_STEPPED_POINTS:
        lengths = np.bincount(strand, _lengths(chord[:, :3]), len(sizes))
        radii = np.bincount(strand, points[:, 3], len(sizes)) / np.maximum(sizes, 1)
        tolerance = np.maximum(np.maximum(_LENGTH_TOLERANCE * lengths, _RADIUS_TOLERANCE * radii), 1e-20)
        count = _steps_within(tolerance[strand], chord[:, :3], linear[:, :3], (square + 2 * cubic)[:, :3])
    # A straight segment has both ends to itself, so that it keeps its width up to a corner.
    count[straight] = 2
    steps = np.where(index < last, count, ~straight)
    base = np.repeat(index, steps)
    step = np.arange(len(base)) - np.repeat(np.cumsum(steps) - steps, steps)
    t = (step / (count - straight)[base]).astype(np.float32)[:, None]
    start, linear, square, cubic = (term.take(base, axis=0) for term in (points, linear, square, cubic))
    lines = Polylines(
        strand[base],
        start + t * (linear + t * (square + t * cubic)),
        (linear + t * (2 * square + 3 * t * cubic))[:, :3],
        [layer.take(base, axis=0) * (1 - t) + layer.take(following[base], axis=0) * t for layer in values],
    )
    for _ in range(_MOST_THINNINGS):
        lines = lines if tolerance is None else _thinned(lines, tolerance, straight_strands)
    return lines


def _steps_within(tolerance: np.ndarray, chord: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """In n steps, a cubic is off by at most its end slopes' sideways part over 4 n²."""
    aside = np.maximum(*(_lengths(slope - chord * _share_along(slope, chord)) for slope in (start, end)))
    return np.ceil(np.sqrt(aside / (4 * tolerance))).clip(1, 3).astype(int)


def _thinned(lines: Polylines, tolerance: np.ndarray, straight_strands: np.ndarray | None) -> Polylines:
    """Without every other point, where its two neighbours tell all about it."""
    strands = lines.strands
    odd = (np.arange(len(strands)) - np.searchsorted(strands, strands)) % 2 == 1
    odd &= np.diff(strands, append=-1) == 0
    middle = np.flatnonzero(odd if straight_strands is None else odd & ~straight_strands[strands])

    def from_before(layer: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        before = layer.take(middle - 1, axis=0)
        return layer.take(middle, axis=0) - before, layer.take(middle + 1, axis=0) - before

    offset, chord = from_before(lines.points)
    share = _share_along(offset[:, :3], chord[:, :3]).clip(0, 1)
    miss = offset - chord * share
    is_spare = _lengths(miss[:, :3]) <= tolerance[strands[middle]]
    is_spare &= np.abs(miss[:, 3]) <= _VALUE_TOLERANCE * lines.points[middle, 3]
    for layer in lines.values:
        offset, chord = from_before(layer)
        is_spare &= (np.abs(offset - chord * share) <= _VALUE_TOLERANCE * np.ptp(layer, axis=0)).all(axis=1)
    return lines.at(np.delete(np.arange(len(strands)), middle[is_spare]))


def _dots(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def _lengths(vectors: np.ndarray) -> np.ndarray:
    return np.asarray(np.sqrt(_dots(vectors, vectors)))


def _share_along(vectors: np.ndarray, chords: np.ndarray) -> np.ndarray:
    return np.asarray(_dots(vectors, chords) / np.maximum(_dots(chords, chords), 1e-30))[:, None]
