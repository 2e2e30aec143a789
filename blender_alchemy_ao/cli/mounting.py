"""What is done to a picture after the view transform, so that a backdrop keeps its very colour."""

from typing import NamedTuple

import numpy as np
from PIL import Image

_CODES = np.arange(256) / 255
_LINEAR = np.where(_CODES < 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)
_VEIL = 0.15  # shadows fainter than this mostly go, which leaves the backdrop clean


class Mount(NamedTuple):
    backdrop: str | None  # #rrggbb, or None to stay transparent
    margin: float  # the share of the shorter side that holds only the floor's shadow

    def applied_to(self, picture: Image.Image) -> Image.Image:
        pixels = np.array(picture)
        if self.margin:
            _fade_shadow(pixels, self.margin)
        return Image.fromarray(_laid_on(pixels, self.backdrop) if self.backdrop else pixels)


def _fade_shadow(pixels: np.ndarray, margin: float) -> None:
    """A shadow that the frame cuts off would outline the picture on a page."""

    def ramp(side: int) -> np.ndarray:
        inward = np.minimum(np.arange(side), np.arange(side)[::-1]) / (margin * min(pixels.shape[:2]))
        return np.sin(np.minimum(inward, 1) * np.pi / 2).astype(np.float32) ** 2

    alpha = pixels[..., 3]
    faded = (
        alpha
        * (alpha / (alpha + np.float32(255 * _VEIL)))
        * ramp(pixels.shape[0])[:, None]
        * ramp(pixels.shape[1])
    )
    # Hair can reach past the measured outline. A shadow is black, but for dither.
    is_shadow = (pixels[..., :3].max(axis=-1) <= 2) & (alpha < 255)
    alpha[is_shadow] = np.rint(faded[is_shadow])


def _laid_on(pixels: np.ndarray, backdrop: str) -> np.ndarray:
    """Blends light, not sRGB's codes, which would make shadows and edges too dark."""
    behind, alpha = np.frombuffer(bytes.fromhex(backdrop[1:]), np.uint8), pixels[..., 3]
    result = np.where(alpha[..., None] > 0, pixels[..., :3], behind)
    is_partial = (alpha > 0) & (alpha < 255)
    share = alpha[is_partial][:, None] / 255
    light = _LINEAR[result[is_partial]] * share + _LINEAR[behind] * (1 - share)
    result[is_partial] = np.searchsorted((_LINEAR[1:] + _LINEAR[:-1]) / 2, light)
    return result
