"""Adds up the samples of UV, Vector, AOVs and Cryptomatte.

The sums stay on the GPU until the frame is done: on Metal, each read-back holds a buffer to the end.
"""

import numpy as np

from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture


def _cleared(device: drawing.Device, size: tuple[int, int], layout: str = "RGBA32F") -> Texture:
    target = device.targets.acquire(size, layout)
    drawing.wipe([target])
    return target


class Mean:
    def __init__(self, device: drawing.Device, size: tuple[int, int]) -> None:
        self._device = device
        self._total = _cleared(device, size)
        self._covered = _cleared(device, size, "R32F")
        self._samples = 0

    def add(self, values: Texture, depth: Texture) -> None:
        program = self._device.programs.get("output/add_surface_data.glsl")
        inputs = Inputs(value_map=values, depth_map=depth)
        self._device.fill(program, [self._total, self._covered], inputs, blend=drawing.ADD)
        self._samples += 1

    def pixels(self, *, over_surfaces: bool) -> np.ndarray:
        """With `over_surfaces`, the background does not dilute an edge."""
        counts = np.maximum(drawing.read_whole(self._covered), 1) if over_surfaces else self._samples
        return drawing.read_whole(self._total) / counts


class MatteRanks:
    """One kind of Cryptomatte: each pixel's ids and their coverage. Ids past the last rank are dropped."""

    def __init__(self, device: drawing.Device, channel: int, levels: int, size: tuple[int, int]) -> None:
        self._device, self._channel, self._size = device, channel, size
        self._levels = [_cleared(device, size) for _ in range(levels)]
        self._samples = 0
        self._sorted: np.ndarray | None = None

    def add(self, ids: Texture) -> None:
        program = self._device.programs.get("output/add_matte.glsl")
        for level, ranks in enumerate(self._levels):
            counted, unranked = (self._device.targets.acquire(self._size) for _ in range(2))
            inputs = Inputs(id_map=ids, rank_map=ranks, channel=self._channel)
            self._device.fill(program, [counted, unranked], inputs)
            self._levels[level], ids = counted, unranked
        self._samples += 1

    def pixels(self, level: int) -> np.ndarray:
        """Two ranks, as id, coverage, id, coverage. The ranks are in the order of their coverage."""
        width, height = self._size
        if self._sorted is None:
            ranks = np.dstack([drawing.read_whole(item) for item in self._levels]).reshape(
                height, width, -1, 2
            )
            ranks[..., 1] /= self._samples
            self._sorted = np.take_along_axis(
                ranks, np.argsort(-ranks[..., 1:], axis=2, kind="stable"), axis=2
            )
        return self._sorted[:, :, 2 * level : 2 * level + 2].reshape(height, width, 4)
