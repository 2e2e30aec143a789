"""How far a picture looks from its reference, by NVIDIA's FLIP (Andersson et al. 2020)."""

from typing import NamedTuple

import flip_evaluator
import numpy as np

_TILE = 30
_WORST_SHARE = 0.02


class PictureError(NamedTuple):
    mean: float
    worst_tiles: float  # the mean of the worst 2% of tiles of 30 × 30 pixels


def shown(image: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Exposed so that the reference has a mean of 0.25, and compressed as a display would."""
    colors = reference[..., :3]
    exposed = np.maximum(image[..., :3], 0) * 0.25 / np.minimum(colors, np.quantile(colors, 0.95)).mean()
    return np.sqrt(exposed / (1 + exposed))


def error_map(image: np.ndarray, reference: np.ndarray) -> np.ndarray:
    wanted, found = (np.ascontiguousarray(shown(item, reference), np.float32) for item in (reference, image))
    return np.asarray(flip_evaluator.evaluate(wanted, found, "LDR", applyMagma=False)[0])[..., 0]


def error(image: np.ndarray, reference: np.ndarray) -> PictureError:
    errors = error_map(image, reference)
    rows, columns = (side // _TILE for side in errors.shape)
    tiles = errors[: rows * _TILE, : columns * _TILE].reshape(rows, _TILE, columns, _TILE).mean(axis=(1, 3))
    worst = np.sort(tiles, axis=None)[-max(round(_WORST_SHARE * tiles.size), 1) :]
    return PictureError(float(errors.mean()), float(worst.mean()))


def mottle(difference: np.ndarray) -> float:
    """The 95th percentile of a difference, on blocks of 4 × 4 pixels."""
    rows, columns = (side // 4 for side in difference.shape)
    blocks = difference[: 4 * rows, : 4 * columns].reshape(rows, 4, columns, 4).mean(axis=(1, 3))
    return float(np.quantile(np.abs(blocks), 0.95))
