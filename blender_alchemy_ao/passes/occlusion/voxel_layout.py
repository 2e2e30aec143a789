"""Chooses voxel grids around what the camera sees. The same view and scene always give the same grids."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...data.constants import MOST_VOXEL_GRIDS
from ...data.scene import SceneData
from ...data.view import Vector3, View, as_vector
from ..geometry.depth_range import visible_depths

_VOXELS_PER_RADIUS = 40
# Coarser than this, the depth buffer serves the whole ray.
_FEWEST_VOXELS_PER_RADIUS = 3
_LONGEST_SIDE = 2048
# Grids move in steps of this many voxels, so that most camera moves rebuild nothing.
_SNAP = 32


class Grid(NamedTuple):
    low: Vector3
    voxel: float
    size: tuple[int, int, int]

    @property
    def high(self) -> np.ndarray:
        return self.low + np.multiply(self.size, self.voxel)

    def slabs(self, most_voxels: int) -> Iterator["Grid"]:
        """The grid cut across z, at whole bricks."""
        x, y, z = self.size
        step = max(most_voxels // (x * y) // 2, 1) * 2
        for bottom in range(0, z, step):
            low = (self.low[0], self.low[1], self.low[2] + bottom * self.voxel)
            yield Grid(low, self.voxel, (x, y, min(step, z - bottom)))


def plan_grids(scene: SceneData, view: View, radius: float, budget_bytes: int) -> tuple[Grid, ...]:
    """From the finest grid to the coarsest."""
    depths = visible_depths(scene, view)
    if depths is None:
        return ()
    near, far = depths
    finest, voxels = radius / _VOXELS_PER_RADIUS, 8 * budget_bytes

    def covering(end: float) -> np.ndarray:
        corners = view.slice_corners(near, end)
        return np.clip([corners.min(axis=0) - radius, corners.max(axis=0) + radius], *scene.box)

    for box in (scene.box, covering(far)):
        if grid := _fit(box, finest, voxels):
            return (grid,)

    voxels //= MOST_VOXEL_GRIDS
    coarsest = finest
    while coarsest < radius / _FEWEST_VOXELS_PER_RADIUS / math.sqrt(2) and not _fit(
        covering(far), coarsest, voxels
    ):
        coarsest *= math.sqrt(2)
    ends = near + (far - near) * 2 ** (-np.arange(80) / 4)
    grids = []
    for voxel in dict.fromkeys(np.geomspace(finest, coarsest, MOST_VOXEL_GRIDS).tolist()):
        fitting = (_fit(covering(end), voxel, voxels) for end in ends)
        grids.append(next(filter(None, fitting), None))
    return tuple(filter(None, grids))


def _fit(box: np.ndarray, voxel: float, most_voxels: int) -> Grid | None:
    # The odd offset keeps floors and walls at round coordinates off the voxels' faces.
    low = np.floor((box[0] / voxel - 1.5) / _SNAP) * _SNAP + 0.5
    size = np.ceil((box[1] / voxel + 1 - low) / _SNAP) * _SNAP
    if size.max() > _LONGEST_SIDE or size.prod() > most_voxels:
        return None
    return Grid(as_vector(low * voxel), voxel, (int(size[0]), int(size[1]), int(size[2])))
