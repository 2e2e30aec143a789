"""Later samples leave out what the first one hid, and the picture stays the same."""

import numpy as np
import pytest

from blender_alchemy_ao.passes.geometry import clusters, culling
from blender_alchemy_ao.passes.geometry.surfaces import Geometry
from harness import building as b
from harness import rendering as r


@pytest.fixture
def drawn(monkeypatch):
    """The triangles of each index buffer that culling makes."""
    found, make = [], culling.drawing.index_buffer
    monkeypatch.setattr(
        culling.drawing, "index_buffer", lambda triangles: found.append(len(triangles)) or make(triangles)
    )
    return found


@pytest.mark.parametrize("kind", [pytest.param("PERSP", marks=pytest.mark.core), "ORTHO"])
def test_culling_changes_no_pixel(monkeypatch, drawn, kind):
    b.resize((160, 120))
    b.world()
    b.assign(b.terrain(80, 20), rotation_euler=(0, 0, 0.4), scale=(1, -1.2, 1))
    b.cube(1, (0.5, -2, 1), scale=(3, 0.1, 4), material=b.matte((0.2, 0.5, 0.8)))
    for x in np.arange(-6, 7) / 2:
        b.ball(0.2, (x, 1, 1), 16, material=b.matte((0.8, 0.2, 0.1)))
    b.camera((0, -7, 2.5), (0, 0, 0.5), type=kind, ortho_scale=7)
    calls, issue = [], Geometry._issue
    monkeypatch.setattr(Geometry, "_issue", lambda *given: calls.extend(given[2]) or issue(*given))
    whole, all_calls = r.alchemy(shading_interval=4)["combined"], len(calls)
    calls.clear()
    monkeypatch.setattr(culling, "_FEWEST_TRIANGLES_IN_SOFTWARE", 0)
    assert np.abs(r.alchemy()["combined"] - whole).max() < 1e-3
    assert len(calls) < all_calls
    assert 0 < drawn[-1] < 0.6 * (2 * 80**2)


def test_clusters_hold_every_triangle_once_within_their_boxes():
    random = np.random.default_rng(0)
    positions, triangles = (
        random.random((500, 3), np.float32),
        random.permuted(np.tile(np.arange(500), (300, 1)), axis=1)[:, :3],
    )
    found = clusters.clusters_of(positions, triangles)
    assert sorted(map(tuple, found.triangles.reshape(-1, 3)[:300])) == sorted(map(tuple, triangles))
    corners = positions[found.triangles.reshape(len(found.boxes), -1)]
    assert np.array_equal(np.stack([corners.min(axis=1), corners.max(axis=1)], axis=1), found.boxes)
