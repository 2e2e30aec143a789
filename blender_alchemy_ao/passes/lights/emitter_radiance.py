"""Runs the emitters' materials on their pieces, and cuts those further where their light changes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...data.constants import MOST_CUTS
from .emitter_pieces import MOST_EVEN_CUTS, Pieces, halved

# Where a material is run, as weights of a piece's corners. The middles of its nine equal parts give the
# mean. Points by its rim only tell whether a bright spot reaches in from a neighbour.
_MIDDLES = (
    np.array([np.roll(row, turn) for row in ((7, 1, 1), (4, 4, 1), (5, 2, 2)) for turn in range(3)]) / 9
)
_RIM = np.array([np.roll(row, turn) for row in ((98, 1, 1), (49.5, 49.5, 1)) for turn in range(3)]) / 100
_CENTRE = np.full((1, 3), 1 / 3)
# A piece is cut while its light is in doubt by this share of that of them all.
_DOUBT = 1e-3

# Gives the radiance of some pieces' fronts and backs, at some weights of their corners.
Shade = Callable[[Pieces, np.ndarray], np.ndarray]


class ShiningPieces(NamedTuple):
    pieces: Pieces
    cuts: np.ndarray
    radiance: np.ndarray  # of each one's front and back


def with_radiance(pieces: Pieces, cuts: np.ndarray, varying_parts: np.ndarray, shade: Shade) -> ShiningPieces:
    radiance, contrasts = np.zeros((len(pieces.parts), 2, 3)), np.zeros(len(pieces.parts))
    varies = varying_parts[pieces.parts]
    if not varies.all():
        radiance[~varies] = shade(pieces.taken(~varies), _CENTRE)[:, :, 0]
    fresh = np.flatnonzero(varies)
    for cuts_left in reversed(range(MOST_CUTS - MOST_EVEN_CUTS + 1)):
        if not len(fresh):
            break
        found = shade(pieces.taken(fresh), np.concatenate([_MIDDLES, _RIM]))
        radiance[fresh] = found[:, :, : len(_MIDDLES)].mean(axis=2)
        contrasts[fresh] = np.ptp(found.mean(axis=3), axis=2).sum(axis=1)
        areas, count = np.linalg.norm(pieces.normals, axis=1), len(radiance)
        doubts = areas * contrasts
        # At most 1 / _DOUBT of them.
        limit = _DOUBT * max(areas @ radiance.mean(axis=2).sum(axis=1), doubts.sum())
        chosen = np.flatnonzero((doubts > limit) & (cuts_left > 0))
        pieces, cuts = halved(pieces, cuts, chosen)
        radiance, contrasts = (np.concatenate([values, values[chosen]]) for values in (radiance, contrasts))
        fresh = np.concatenate([chosen, np.arange(count, len(radiance))])
    return ShiningPieces(pieces, cuts, radiance)
