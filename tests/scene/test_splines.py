"""Dense hair gets fewer points, but only where that does not show."""

import numpy as np
import pytest

from blender_alchemy_ao.scene.splines import polylines

KEYS, DENSE = 9, 12_000
ALONG = np.linspace(0, 1, KEYS)


def _first_strand(turns, count, values=ALONG):
    angles = 2 * np.pi * turns * ALONG
    helix = np.column_stack([0.05 * np.cos(angles), 0.05 * np.sin(angles), ALONG, np.full(KEYS, 1e-4)])
    lines = polylines(
        np.tile(helix, (count, 1)), np.full(count, KEYS), [np.tile(values, count)[:, None]], None
    )
    return lines.at(np.flatnonzero(lines.strands == 0))


@pytest.mark.parametrize(("turns", "fewest", "most"), [(0, 3, 3), (0.2, 4, 9), (1.5, 17, 25)])
def test_dense_strands_keep_their_shape(turns, fewest, most):
    fine, thinned = (_first_strand(turns, count).points for count in (1, DENSE))
    assert fewest <= len(thinned) <= most
    for axis in (0, 1):
        assert np.interp(fine[:, 2], thinned[:, 2], thinned[:, axis]) == pytest.approx(
            fine[:, axis], abs=0.003
        )


def test_a_straight_strand_keeps_the_points_of_a_stripe():
    stripe = (np.arange(KEYS) == 3).astype(float)
    thinned = _first_strand(0, DENSE, stripe)
    assert np.interp(ALONG, thinned.points[:, 2], thinned.values[0][:, 0]) == pytest.approx(stripe, abs=1e-5)
