"""What a UV map is like: whether its triangles overlap, and where its seams are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

_GRID = 256
# Off the grid of any likely UV map, so that no point lies on an edge.
_OFFSET = np.array([0.3719, 0.6133])
_MOST_TESTS_AT_ONCE = 1 << 19
# A few points are forgiven, for the small folds that any unwrapping of a scan leaves.
_MOST_OVERLAP = 0.005


def _cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def area_of(uvs: np.ndarray) -> float:
    """`uvs` is (triangles, 3, 2)."""
    return float(np.abs(_cross(uvs[:, 1] - uvs[:, 0], uvs[:, 2] - uvs[:, 0])).sum() / 2)


def covered_points(uvs: np.ndarray, grid: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """In batches: the number of a point of a grid over the unit square, and of a triangle that covers it."""
    corners = uvs.astype(float) * grid - _OFFSET
    low = np.ceil(corners.min(axis=1)).clip(0, grid).astype(int)
    sides = np.floor(corners.max(axis=1) + 1).clip(0, grid).astype(int) - low
    tests = sides.clip(0).prod(axis=1)
    batches = np.cumsum(tests) // _MOST_TESTS_AT_ONCE
    for batch in np.unique(batches):
        chosen = np.flatnonzero(batches == batch)
        own = np.repeat(chosen, tests[chosen])
        number = np.arange(len(own)) - np.repeat(np.cumsum(tests[chosen]) - tests[chosen], tests[chosen])
        points = low[own] + np.column_stack(np.divmod(number, sides[own, 0])[::-1])
        spokes = corners[own] - points[:, None]
        turns = _cross(spokes, np.roll(spokes, 1, axis=1))
        is_inside = (turns > 0).all(axis=1) | (turns < 0).all(axis=1)
        yield points[is_inside] @ (1, grid), own[is_inside]


def overlaps(uvs: np.ndarray) -> bool:
    """Whether some of the unit square is covered twice."""
    counts = np.zeros(_GRID * _GRID, int)
    for points, _ in covered_points(uvs, _GRID):
        counts += np.bincount(points, minlength=len(counts))
        if (counts > 1).mean() > _MOST_OVERLAP:
            return True
    return bool((counts > 1).sum() > _MOST_OVERLAP * (counts > 0).sum())


class Seams(NamedTuple):
    """Each side of each seam, as a triangle whose first two corners are on it: (sides, 3, 2)."""

    own: np.ndarray
    other: np.ndarray  # across the seam, with its first two corners at the same vertices


def seams_of(vertices: np.ndarray, uvs: np.ndarray) -> Seams:
    """`vertices` is (triangles, 3), and `uvs` (triangles, 3, 2)."""
    turns = np.array([(0, 1, 2), (1, 2, 0), (2, 0, 1)])
    corners = (3 * np.arange(len(vertices))[:, None, None] + turns).reshape(-1, 3)
    ends = vertices.reshape(-1).astype(np.int64)[corners[:, :2]]
    corners = np.where((ends[:, 0] > ends[:, 1])[:, None], corners[:, [1, 0, 2]], corners)
    keys = ends.min(axis=1) << 32 | ends.max(axis=1)
    order = np.argsort(keys)
    pairs = np.flatnonzero(np.diff(keys[order]) == 0)
    first, second = (uvs.reshape(-1, 2)[corners[order[pairs + step]]] for step in (0, 1))
    is_seam = (first[:, :2] != second[:, :2]).any(axis=(1, 2))
    first, second = first[is_seam], second[is_seam]
    return Seams(np.concatenate([first, second]), np.concatenate([second, first]))
