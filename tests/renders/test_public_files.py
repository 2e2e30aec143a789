"""Other people's files against Cycles. Those in ``../shared/scenes``, or in ``--scenes FOLDER``."""

from pathlib import Path

import numpy as np
from support import FAR, assert_geometry_matches_cycles

from harness import building as b
from harness import rendering as r
from harness import scenes

SHARED = Path(__file__).resolve().parents[3] / "shared" / "scenes"


def pytest_generate_tests(metafunc):
    folder = metafunc.config.getoption("--scenes")
    # The comparisons with converged Cycles take minutes, so they wait to be asked for.
    if not folder and metafunc.function is test_it_renders_and_has_cycles_geometry and SHARED.is_dir():
        folder = SHARED
    metafunc.parametrize("path", scenes.public_files(folder) if folder else [], ids=lambda path: path.name)


def test_it_renders_and_has_cycles_geometry(path):
    scenes.from_file(path, (160, 90))
    assert np.isfinite(r.alchemy()["combined"]).all()
    b.resize((480, 270))
    b.world((0, 0, 0))
    # In one sample, Cycles does not filter normal maps, and picks among transparent layers at random.
    b.scene().view_layers[0].material_override = b.matte()
    assert_geometry_matches_cycles()


def test_depth_and_converged_normals_with_the_file_s_own_materials(path):
    scenes.from_file(path, (480, 270))
    ours = r.alchemy("depth", "normal", samples=64, debug_view="NORMAL")
    b.world((0, 0, 0))  # so that Cycles spends no time on light
    depth = r.cycles("depth", samples=1, sharp=True)["depth"]
    normal = r.cycles("normal", samples=128)["normal"]
    lengths = np.linalg.norm(ours["normal"], axis=-1) * np.linalg.norm(normal, axis=-1)
    same_normal = (ours["normal"] * normal).sum(axis=-1) >= 0.98 * lengths
    assert np.mean((same_normal & (np.abs(ours["depth"] - depth) < 0.005 * depth))[depth < FAR]) >= 0.97


def test_diffuse_colour(path):
    scenes.from_file(path, (480, 270))
    b.world((0, 0, 0))
    ours = r.alchemy("diffuse_color", samples=32, debug_view="ALBEDO")["diffuse_color"]
    theirs = r.cycles("diffuse_color", samples=64)["diffuse_color"]
    assert np.abs(ours - theirs).sum() <= 0.06 * max(theirs.sum(), 1)
