"""Where each sample of a frame sits in the pixel and on the lens. Sample 0 is the centre of both."""

import math
from functools import lru_cache

import numpy as np

from .view import Lens, View

GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
# The standard deviation of Cycles' Blackman-Harris filter, per pixel of filter size.
_FILTER_DEVIATION = 0.278


def sample_view(view: View, index: int, count: int, filter_size: float) -> View:
    if index == 0:
        return view
    # The stride pairs near pixel offsets with far lens offsets and keeps early samples spread out.
    x, y = _pixel_offsets(count)[index * _coprime_stride(count) % count] * filter_size * _FILTER_DEVIATION
    view = view.shifted(float(x), float(y))
    return view.through_lens(*_lens_point(view.lens, index, count)) if view.lens else view


def radical_inverse(index: int) -> float:
    return int(f"{index:032b}"[::-1], 2) / 2**32


@lru_cache(maxsize=8)
def _pixel_offsets(count: int) -> np.ndarray:
    """A golden spiral with Gaussian density and unit deviation, balanced about the centre."""
    index = np.arange(count)
    radius = np.sqrt(-2 * np.log(1 - (index + 0.5) / count))
    angle = 2 * math.pi * GOLDEN_RATIO * index
    offsets = np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=1)
    offsets[0] = 0
    offsets[1:] -= offsets[1:].mean(axis=0) if count > 2 else offsets[1] / 2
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
