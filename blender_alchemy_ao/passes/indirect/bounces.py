"""Passes light from cell to cell along the vertices' rays. A bounce is a sum, and traces nothing."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ...data.constants import FIRST_MIXED_TIER, VERTEX_RAYS
from .cells import Tier

# A firefly has this many times the mean light around, and this share of all that its own surface has.
_FIREFLY, _FIREFLY_SHARE = 8, 0.1


class VertexLight(NamedTuple):
    """What ``shaders/indirect/light_vertices.glsl`` has found, with the vertices along the last axis."""

    albedo: np.ndarray
    specular_share: np.ndarray
    direct: np.ndarray
    sky: np.ndarray
    cells: np.ndarray
    weights: np.ndarray

    def met(self, radiance: np.ndarray) -> np.ndarray:
        """What each ray brings from the cells, by colour."""
        return np.asarray(radiance.take(self.cells, axis=1) * (self.weights * (self.cells >= 0)))


def leaving_radiance(light: VertexLight, tiers: Sequence[Tier], bounces: int) -> np.ndarray:
    """Of each vertex. Its own reflection counts as one of the bounces."""
    arriving, rays = light.sky, light.weights * (light.cells < 0)
    for remaining in reversed(range(bounces - 1)):
        met = light.met(cell_means(light.direct + light.albedo * arriving, tiers))
        arriving = light.sky + met.sum(axis=1)
        if not remaining:
            rays = rays + met.mean(axis=0)
    variances = rays.astype(float).var(axis=0) * VERTEX_RAYS**2 / (VERTEX_RAYS - 1)
    calm, spread = _without_fireflies(arriving, np.sqrt(variances), tiers[:FIRST_MIXED_TIER])
    smooth = _denoised(arriving * calm, variances * calm**2, tiers[: FIRST_MIXED_TIER - 1])
    return np.asarray(light.direct + light.albedo * (smooth + spread), np.float32)


def cell_means(values: np.ndarray, tiers: Sequence[Tier]) -> np.ndarray:
    """The mean of all vertices, and then that of each cell, through the tiers."""
    totals = _totals(np.vstack([values, np.ones_like(values[:1])]), tiers)
    sums = np.hstack([totals[-1].sum(axis=1, keepdims=True), *totals])
    return np.asarray(sums[:-1] / np.maximum(sums[-1], 1), np.float32)


def _totals(values: np.ndarray, tiers: Sequence[Tier]) -> list[np.ndarray]:
    totals = []
    for keys, parents in tiers:
        values = np.array([np.bincount(parents, row, len(keys)) for row in values])
        totals.append(values)
    return totals


def _without_fireflies(
    arriving: np.ndarray, noise: np.ndarray, tiers: Sequence[Tier]
) -> tuple[np.ndarray, np.ndarray]:
    """A lucky ray on a small surface has few others to be averaged with, and would light a blot nearby.

    Gives the share that each vertex keeps, and what it gets of the others' excess, which is spread widely.
    """
    *_, own, wide = accumulate((tier.parents for tier in tiers), lambda cells, parents: parents[cells])
    brightness, counts = arriving.mean(axis=0), np.bincount(wide)
    others = np.bincount(own, brightness)[own] - brightness
    usual = _FIREFLY * (np.bincount(wide, brightness) / counts)[wide] + _FIREFLY_SHARE * others
    excess = np.clip((noise - usual) / np.maximum(brightness, 1e-30), 0, 1)
    return 1 - excess, np.array([(np.bincount(wide, row * excess) / counts)[wide] for row in arriving])


def _denoised(arriving: np.ndarray, variances: np.ndarray, tiers: Sequence[Tier]) -> np.ndarray:
    """From coarse cells to fine, keeps only the differences that noise does not explain. No light is lost."""
    totals = _totals(np.vstack([arriving, variances, np.ones_like(variances)]), tiers)
    means = [total[:3] / total[4] for total in totals]
    smooth = means[-1]
    for fine in reversed(range(len(tiers) - 1)):
        parents, (*_, variance, count) = tiers[fine + 1].parents, totals[fine]
        around = means[fine + 1].take(parents, axis=1)
        signal = np.bincount(parents, count * (means[fine] - around).mean(axis=0) ** 2)
        noise = np.bincount(parents, variance / count * (1 - count / totals[fine + 1][4][parents]))
        kept = np.maximum(1 - noise / np.maximum(signal, 1e-300), 0)[parents]
        smooth = smooth.take(parents, axis=1) * (1 + kept * (means[fine] / np.maximum(around, 1e-300) - 1))
    return np.asarray(smooth.take(tiers[0].parents, axis=1), np.float32)
