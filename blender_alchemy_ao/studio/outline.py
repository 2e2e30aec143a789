"""The subject's outermost points, which fit it more tightly than its objects' boxes do."""

import math

import numpy as np
from bpy.types import Depsgraph, Mesh, Object

from ..scene.arrays import bounds
from ..scene.geometry_cache import DRAWN_TYPES

# Past this many instances, each is so small a part that its box will do.
_MOST_EXACT = 2000
_BATCH = 1 << 12


def _directions(count: int) -> np.ndarray:
    """The axes, and a spiral over the upper half of the sphere."""
    z, turn = (np.arange(count) + 0.5) / count, np.arange(count) * math.pi * (3 - math.sqrt(5))
    radius = np.sqrt(1 - z * z)
    return np.concatenate([np.eye(3), np.column_stack([radius * np.cos(turn), radius * np.sin(turn), z])])


_DIRECTIONS = _directions(80).astype(np.float32)


def outline(depsgraph: Depsgraph, box: np.ndarray) -> np.ndarray:
    """Of what lies within the subject's box, in world space."""
    found: list[np.ndarray] = []
    slack = 1e-3 * np.ptp(box, axis=0).max()
    for item in depsgraph.object_instances:
        obj = item.object
        if (
            obj
            and obj.type in DRAWN_TYPES
            and item.show_self
            and not (isinstance(obj.data, Mesh) and not obj.data.polygons)
        ):
            matrix = np.array(item.matrix_world)
            points = _points(obj, exact=len(found) < _MOST_EXACT) @ matrix[:3, :3].T + matrix[:3, 3]
            low, high = bounds(points)
            if (high > low).any() and (low >= box[0] - slack).all() and (high <= box[1] + slack).all():
                found.append(points)
    return extremes(np.concatenate(found or [box]))


def extremes(points: np.ndarray) -> np.ndarray:
    while len(points) > 2 * len(_DIRECTIONS):
        centred = (points - points[0]).astype(np.float32)
        chosen = []
        for start in range(0, len(points), _BATCH):
            along = _DIRECTIONS @ centred[start : start + _BATCH].T
            chosen += [start + along.argmin(axis=1), start + along.argmax(axis=1)]
        points = points[np.unique(chosen)]
    return points


def _points(obj: Object, exact: bool) -> np.ndarray:
    if not (exact and isinstance(obj.data, Mesh) and not obj.data.is_editmode):
        return np.array(obj.bound_box)
    positions = np.empty((len(obj.data.vertices), 3), np.float32)
    obj.data.attributes["position"].data.foreach_get("vector", positions.reshape(-1))  # type: ignore[attr-defined]
    return positions
