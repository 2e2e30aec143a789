"""Later samples leave out what the first one hid, and the picture stays the same."""

import numpy as np
import pytest

from blender_alchemy_ao.passes.geometry import clusters, culling
from blender_alchemy_ao.passes.geometry.scene_drawing import Geometry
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


def _always_cull(monkeypatch):
    for name in ("_FEWEST_TRIANGLES_IN_SOFTWARE", "_FEWEST_TRIANGLES_ON_A_GPU"):
        monkeypatch.setattr(culling, name, 0)


@pytest.mark.parametrize("is_software", [True, False])
@pytest.mark.parametrize("kind", [pytest.param("PERSP", marks=pytest.mark.core), "ORTHO"])
def test_culling_changes_no_pixel(monkeypatch, drawn, kind, is_software):
    monkeypatch.setattr(culling.backend, "is_software", lambda: is_software)
    b.resize((160, 120))
    b.world()
    b.assign(b.terrain(80, 20), rotation_euler=(0, 0, 0.4), scale=(1, -1.2, 1))
    b.cube(1, (0.5, -2, 1), scale=(3, 0.1, 4), material=b.matte((0.2, 0.5, 0.8)))
    for x in np.arange(-6, 7) / 2:
        b.ball(0.2, (x, 1, 1), 16, material=b.matte((0.8, 0.2, 0.1)))
    b.camera((0, -7, 2.5), (0, 0, 0.5), type=kind, ortho_scale=7)
    calls, find = [], Geometry._calls
    monkeypatch.setattr(
        Geometry, "_calls", lambda *given: (calls.append(call) or call for call in find(*given))
    )
    whole, all_calls = r.alchemy(shading_interval=4)["combined"], len(calls)
    calls.clear()
    _always_cull(monkeypatch)
    assert np.abs(r.alchemy()["combined"] - whole).max() < 1e-3
    assert len(calls) < all_calls
    assert 0 < drawn[-1] < 0.6 * (2 * 80**2)


def test_the_back_of_a_fine_ball_is_left_out_triangle_by_triangle(monkeypatch, drawn):
    monkeypatch.setattr(culling.backend, "is_software", lambda: True)
    b.resize((200, 200))
    b.world()
    ball = b.ball(1, segments=64, material=b.matte())
    b.camera((0.5, -3, 1), (0, 0, 0))
    whole = r.alchemy()["combined"]
    _always_cull(monkeypatch)
    assert np.abs(r.alchemy()["combined"] - whole).max() < 1e-3
    assert 0.25 < drawn[-1] / len(ball.data.loop_triangles) < 0.55


def test_dithered_alpha_hides_nothing(monkeypatch):
    b.resize((160, 120))
    b.world((5, 5, 5))
    b.ball(1, segments=64, material=b.matte((0, 0, 0)))
    haze = b.material(inputs={"Base Color": (0, 0, 0)})
    tree = haze.node_tree
    grain = b.node(tree, "TexWhiteNoise", {"Vector": b.node(tree, "NewGeometry").outputs["Position"]})
    alpha = b.node(tree, "MapRange", {"Value": grain.outputs[0], "To Min": 0.96, "To Max": 0.99})
    b.feed(tree, tree.nodes["Shader"].inputs["Alpha"], alpha.outputs[0])
    # With this many triangles, it is dithered and not peeled.
    b.ball(2, segments=160, material=haze)
    b.camera((0, 0, 4), (0, 0, 0))
    whole = r.alchemy()["combined"]
    _always_cull(monkeypatch)
    assert np.abs(r.alchemy()["combined"] - whole).max() < 1e-3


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
