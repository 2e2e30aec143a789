"""Hierarchical Z: tests boxes and triangles against the first sample's depth (Greene et al. 1993)."""

import math
from functools import cached_property

import numpy as np

from ...device import drawing
from ...device.inputs import Inputs
from .surface_buffer import GBuffer

_MOST_BLOCKS = 300_000
_SMALLEST_BLOCK = 2  # pixels on a side
# How far another sample can move a thing on screen, in pixels.
_JITTER = 2
_DEPTH_SLACK = 1.01
_WINDOW_SIDES = 4  # of 1, 2, 4 and 8 blocks. A triangle that two of the largest do not span is kept
_TRIANGLES_AT_ONCE = 1 << 15


class DepthPyramid:
    """A `matrix` takes what is tested to world space."""

    def __init__(self, device: drawing.Device, gbuffer: GBuffer) -> None:
        self._view = gbuffer.view
        self._block = max(math.ceil(math.sqrt(gbuffer.rect.area / _MOST_BLOCKS)), _SMALLEST_BLOCK)
        width, height = (-(-side // self._block) for side in gbuffer.rect.size)
        target = device.targets.acquire((width, height), "R32F")
        program = device.programs.get("geometry/farthest.glsl")
        device.fill(program, [target], Inputs(gbuffer.maps, block=self._block), work=2 * self._block**2)
        self._farthest = drawing.read_numbers(target) * np.float32(_DEPTH_SLACK)

    def nearest_visible_depths(self, boxes: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        """Infinity for a box that is hidden or out of the view."""
        view, (to_view, origin) = self._view, self._to_view(matrix)
        centres = (boxes[:, 0] + boxes[:, 1]) / 2 @ to_view.T + origin
        halves = (boxes[:, 1] - boxes[:, 0]) * 0.5001 @ np.abs(to_view).T
        nearest, farthest = -centres[:, 2] - halves[:, 2], -centres[:, 2] + halves[:, 2]
        spreads = view.spread_at(np.maximum([nearest, farthest], view.near))
        low = (((centres - halves)[:, :2] / spreads[..., None]).min(axis=0) - view.corner) / view.pixel
        high = (((centres + halves)[:, :2] / spreads[..., None]).max(axis=0) - view.corner) / view.pixel
        low, high = low - _JITTER, high + _JITTER
        in_view = (farthest >= view.near) & (high >= 0).all(axis=1) & (low < view.size).all(axis=1)
        first, last = (
            np.clip(end, 0, np.subtract(view.size, 1)).astype(int) // self._block for end in (low, high)
        )
        return np.where(in_view & (nearest <= self._farthest_in(first, last)), nearest, np.inf)

    def places(self, positions: np.ndarray, matrix: np.ndarray) -> np.ndarray:
        """Rows of x and y in blocks, and of depth. That is 0 for a point before the clipping plane."""
        view, (to_view, origin) = self._view, self._to_view(matrix)
        points = to_view @ positions.T + origin[:, None]
        depths = -points[2]
        spreads = view.spread_at(np.maximum(depths, view.near))
        x, y = ((points[i] / spreads - view.corner[i]) / (view.pixel[i] * self._block) for i in (0, 1))
        return np.array([x.clip(-1e6, 1e6), y.clip(-1e6, 1e6), depths * (depths > view.near)], np.float32)

    def visible_triangles(self, places: np.ndarray, triangles: np.ndarray) -> np.ndarray:
        batches = np.split(triangles, range(_TRIANGLES_AT_ONCE, len(triangles), _TRIANGLES_AT_ONCE))
        return np.concatenate([batch[self._may_show(places, batch)] for batch in batches])

    def _may_show(self, places: np.ndarray, triangles: np.ndarray) -> np.ndarray:
        corners, (height, width) = np.ascontiguousarray(triangles.T, np.intp), self._farthest.shape
        x, y, depths = (row.take(corners) for row in places)
        (columns, x_side, too_wide), (rows, y_side, too_tall) = self._spans(x, width), self._spans(y, height)
        rows = (rows + (y_side * _WINDOW_SIDES + x_side) * height) * width
        behind = self._windows.take(rows[:, None] + columns).max(axis=(0, 1))
        return np.asarray((depths.min(axis=0) <= behind) | too_wide | too_tall)

    def _spans(self, places: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """On one axis: where two windows over each triangle start, their side, and if they leave a gap."""
        margin = _JITTER / self._block
        first = (places.min(axis=0) - margin).clip(0, count - 1).astype(np.int32)
        length = (places.max(axis=0) + margin).clip(0, count - 1).astype(np.int32) + 1 - first
        side = np.minimum(np.frexp(length.astype(np.float32))[1] - 1, _WINDOW_SIDES - 1)
        return np.stack([first, first + length - (1 << side)]), side, length > 2 << side

    @cached_property
    def _windows(self) -> np.ndarray:
        """At [j, i, y, x], the farthest depth in the 2^i by 2^j blocks from (x, y) on."""
        windows = np.zeros((_WINDOW_SIDES, _WINDOW_SIDES, *self._farthest.shape), np.float32)
        windows[0, 0] = self._farthest
        for side in range(1, _WINDOW_SIDES):
            half, step = windows[0, side - 1], 1 << (side - 1)
            np.maximum(half[:, :-step], half[:, step:], out=windows[0, side, :, :-step])
        for side in range(1, _WINDOW_SIDES):
            half, step = windows[side - 1], 1 << (side - 1)
            np.maximum(half[:, :-step], half[:, step:], out=windows[side, :, :-step])
        return windows

    @cached_property
    def _pyramid(self) -> list[np.ndarray]:
        """The farthest depth in each block, then in each four of those, and so on."""
        levels = [self._farthest]
        while levels[-1].size > 1:
            even = np.pad(levels[-1], [(0, side % 2) for side in levels[-1].shape], mode="edge")
            rows = np.maximum(even[::2], even[1::2])
            levels.append(np.maximum(rows[:, ::2], rows[:, 1::2]))
        return levels

    def _farthest_in(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        # On its level, a box spans no more than four blocks each way.
        longest = np.maximum((last - first).max(axis=1), 1)
        levels = np.ceil(np.log2(longest / 3)).clip(0, len(self._pyramid) - 1)
        found = np.zeros(len(first))
        for level in np.unique(levels).astype(int).tolist():
            chosen, depths = levels == level, self._pyramid[level]
            blocks = np.minimum(
                (first[chosen] >> level)[..., None] + np.arange(4), (last[chosen] >> level)[..., None]
            )
            found[chosen] = depths[blocks[:, 1, :, None], blocks[:, 0, None, :]].max(axis=(1, 2))
        return found

    def _to_view(self, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        view = self._view
        return view.to_view @ matrix[:, :3], view.to_view @ (matrix[:, 3].astype(float) - view.eye)
