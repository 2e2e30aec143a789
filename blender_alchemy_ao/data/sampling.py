"""Where each sample of a frame sits in the pixel and on the lens. Sample 0 is the centre of both."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .constants import GOLDEN_RATIO
from .view import Lens, View

# The standard deviation of Cycles' Blackman-Harris filter, per pixel of filter size.
_FILTER_DEVIATION = 0.278


class Pattern(NamedTuple):
    samples: int
    full_samples: int  # the first ones, which alone reach most pixels
    filter_size: float

    def view(self, view: View, index: int) -> View:
        if index == 0:
            return view
        x, y = _pixel_offsets(self.samples)[index] * self._deviation
        view = view.shifted(float(x), float(y))
        return view.through_lens(*_lens_point(view.lens, index, self.samples)) if view.lens else view

    def texture_filter(self, index: int) -> tuple[float, float, float]:
        """The shift and variance that the full samples' jitter lacks of the pixel's filter."""
        if not index < self.full_samples < self.samples:
            return 0.0, 0.0, 0.0
        offsets = _pixel_offsets(self.samples)[: self.full_samples]
        x, y = (-offsets.mean(axis=0) * self._deviation).tolist()
        return x, y, self._deviation**2 * max(1 - float(offsets.var(axis=0).mean()), 1 / self.full_samples)

    @property
    def _deviation(self) -> float:
        return self.filter_size * _FILTER_DEVIATION


def radical_inverse(index: int) -> float:
    return int(f"{index:032b}"[::-1], 2) / 2**32


def sequence_point(index: int) -> tuple[float, float]:
    """A low-discrepancy sequence over the unit square, by which each sample shifts a pattern."""
    return radical_inverse(index), index * GOLDEN_RATIO % 1


@lru_cache(maxsize=8)
def _pixel_offsets(count: int) -> np.ndarray:
    """A golden spiral with Gaussian density and unit deviation, balanced about the centre."""
    index = np.arange(count)
    radius = np.sqrt(-2 * np.log(1 - (index + 0.5) / count))
    angle = 2 * math.pi * GOLDEN_RATIO * index
    offsets = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=1)
    offsets[0] = 0
    offsets[1:] -= offsets[1:].mean(axis=0) if count > 2 else offsets[1] / 2
    # The stride pairs near pixel offsets with far lens offsets and keeps early samples spread out.
    return offsets[index * _coprime_stride(count) % count]


def _coprime_stride(count: int) -> int:
    stride = max(round(count * (math.sqrt(2) - 1)), 1)
    while math.gcd(stride, count) != 1:
        stride += 1
    return stride


def _lens_point(lens: Lens, index: int, count: int) -> tuple[float, float]:
    radius = math.sqrt((index + 0.5) / count)
    angle = 2 * math.pi * GOLDEN_RATIO * index
    if lens.blades >= 3:
        sector = 2 * math.pi / lens.blades
        radius *= math.cos(sector / 2) / math.cos((angle - lens.rotation) % sector - sector / 2)
    return radius * math.cos(angle) * lens.radius[0], radius * math.sin(angle) * lens.radius[1]
