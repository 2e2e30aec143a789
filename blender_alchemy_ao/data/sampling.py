"""Where each sample of a frame sits in the pixel and on the lens. Sample 0 is the centre of both."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .view import Lens, View

GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
# The standard deviation of Cycles' Blackman-Harris filter, per pixel of filter size.
_FILTER_DEVIATION = 0.278


class Pattern(NamedTuple):
    samples: int
    full_samples: int  # the first ones, which alone reach most pixels
    filter_size: float

    def view(self, view: View, index: int) -> View:
        if index == 0:
            return view
        x, y = _pixel_offsets(self.samples, self.full_samples)[index] * self._deviation
        view = view.shifted(float(x), float(y))
        return view.through_lens(*_lens_point(view.lens, index, self.samples)) if view.lens else view

    def texture_variance(self, index: int) -> float:
        """What the full samples' jitter lacks of the pixel's filter, so that their lookups can add it."""
        if not index < self.full_samples < self.samples:
            return 0.0
        jitter = float(np.mean(_pixel_offsets(self.samples, self.full_samples)[: self.full_samples] ** 2))
        return self._deviation**2 * max(1 - jitter, 1 / self.full_samples)

    @property
    def _deviation(self) -> float:
        return self.filter_size * _FILTER_DEVIATION


def radical_inverse(index: int) -> float:
    return int(f"{index:032b}"[::-1], 2) / 2**32


@lru_cache(maxsize=8)
def _pixel_offsets(count: int, full: int) -> np.ndarray:
    """A golden spiral with Gaussian density and unit deviation, balanced about the centre."""
    index = np.arange(count)
    radius = np.sqrt(-2 * np.log(1 - (index + 0.5) / count))
    angle = 2 * math.pi * GOLDEN_RATIO * index
    offsets = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=1)
    offsets[0] = 0
    offsets[1:] -= offsets[1:].mean(axis=0) if count > 2 else offsets[1] / 2
    # The stride pairs near pixel offsets with far lens offsets and keeps early samples spread out.
    offsets = offsets[index * _coprime_stride(count) % count]
    if 1 < full < count - 1:
        # The full samples must be balanced by themselves, or they would shift the textures.
        spread = np.sum(offsets**2)
        for part in (offsets[1:full], offsets[full:]):
            part -= part.mean(axis=0)
        offsets *= math.sqrt(spread / np.sum(offsets**2))
    return offsets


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
