"""What is done to a picture after the view transform, so that a backdrop keeps its very colour."""

from functools import cache
from typing import NamedTuple

import numpy as np
from PIL import Image

_CODES = np.arange(256) / 255
_LINEAR = np.where(_CODES < 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)
_FAINTEST_SHADOW = 0.15  # shadows fainter than this mostly go, which leaves the backdrop clean


class Backdrop(NamedTuple):
    color: str | None  # #rrggbb, or None to stay transparent
    margin: float  # the share of the shorter side that holds only the floor's shadow

    def applied_to(self, picture: Image.Image) -> Image.Image:
        pixels = np.array(picture)
        if self.margin:
            _fade_shadow(pixels, self.margin)
        return Image.fromarray(_laid_on(pixels, self.color) if self.color else pixels)


def _fade_shadow(pixels: np.ndarray, margin: float) -> None:
    """A shadow that the frame cuts off would outline the picture on a page."""

    def ramp(side: int) -> np.ndarray:
        inward = np.minimum(np.arange(side), np.arange(side)[::-1]) / (margin * min(pixels.shape[:2]))
        return np.sin(np.minimum(inward, 1) * np.pi / 2).astype(np.float32) ** 2

    alpha = pixels[..., 3]
    faded = (
        alpha
        * (alpha / (alpha + np.float32(255 * _FAINTEST_SHADOW)))
        * ramp(pixels.shape[0])[:, None]
        * ramp(pixels.shape[1])
    )
    # Hair can reach past the measured outline. A shadow is black, but for dither.
    is_shadow = (np.maximum(np.maximum(pixels[..., 0], pixels[..., 1]), pixels[..., 2]) <= 2) & (alpha < 255)
    np.copyto(alpha, np.rint(faded), casting="unsafe", where=is_shadow)


def _laid_on(pixels: np.ndarray, backdrop: str) -> np.ndarray:
    """Blends light, not sRGB's codes, which would make shadows and edges too dark."""
    rows = pixels[..., 3].astype(np.uint16) << 8
    behind = bytes.fromhex(backdrop[1:])
    return np.dstack([_blends(code).take(rows | pixels[..., index]) for index, code in enumerate(behind)])


@cache
def _blends(behind: int) -> np.ndarray:
    """For each alpha and code."""
    share = _CODES[:, None]
    light = _LINEAR * share + _LINEAR[behind] * (1 - share)
    return np.searchsorted((_LINEAR[1:] + _LINEAR[:-1]) / 2, light).astype(np.uint8)
