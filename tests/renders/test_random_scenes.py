"""Any mix of features renders. ``--seeds 0..2000`` tries more scenes than the usual few."""

import numpy as np
import pytest
from support import animate, exhaustive, work_per_frame

from harness import building as b
from harness import random_scenes
from harness import rendering as r

PARTS = ("ao", "ambient", "direct", "emission", "environment")


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        first, last = map(int, metafunc.config.getoption("--seeds").split(".."))
        metafunc.parametrize("seed", range(first, last + 1))


def _assert_passes_add_up(passes):
    scene = b.scene()
    total = passes["ao"][..., None] * passes["ambient"] + passes["direct"] + passes["emission"]
    if not scene.render.film_transparent:
        total += passes["environment"]
    picture = passes["combined"][..., :3]
    # On an edge, or through a layer, the mean of a product is not the product of the means.
    allowed = 0.03 if scene.alchemy_ao.relative_scale else 0.002
    assert np.abs(total - picture).mean() <= allowed * picture.mean() + 1e-6


def test_a_random_scene_renders(seed):
    wanted = random_scenes.compose(seed)
    # A catcher shows the background, which no pass of light holds.
    adds_up = seed % 3 > 0 and not any(obj.is_shadow_catcher for obj in b.scene().objects)
    b.scene().alchemy_ao.relative_scale = seed % 3 != 1
    passes = r.alchemy(*{*wanted, *PARTS * adds_up})
    assert [name for name, pixels in passes.items() if not np.isfinite(pixels).all()] == []
    assert passes["combined"].min() >= -1e-5
    assert passes["combined"][..., 3].max() <= 1 + 1e-5
    if adds_up:
        _assert_passes_add_up(passes)


@pytest.mark.core
def test_a_layer_that_only_a_later_sample_finds_is_lit():
    b.world()
    b.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=9.6)
    material = b.material(inputs={"Alpha": 0.5, "Roughness": 0.2})
    # The cards overlap by a fifth of a pixel, between two pixels' centres.
    b.plane(2, (-0.99, 0, 0), material=material)
    b.plane(2, (0.99, 0, 0.5), material=material)
    assert r.relative_error(r.alchemy()["combined"], r.cycles(bounces=8)["combined"]) < 0.03


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["Draft", "Default", exhaustive("Accurate")])
def test_a_camera_move_through_leaves_and_glass_renders_whole(scene, preset, tmp_path):
    b.hdri("forest")
    b.plane(30, (0, 0, -1.3), material=b.matte())
    across = np.hypot(*np.meshgrid(*[np.linspace(-1, 1, 32)] * 2))
    pixels = np.dstack([np.broadcast_to((0.2, 0.5, 0.1), (32, 32, 3)), across < 0.9])
    leaf = b.material(inputs={"Roughness": 0.25})
    texture = b.node(leaf.node_tree, "TexImage", image=b.image(pixels))
    for output, socket in (("Color", "Base Color"), ("Alpha", "Alpha")):
        b.feed(leaf.node_tree, leaf.node_tree.nodes["Shader"].inputs[socket], texture.outputs[output])
    random_scenes.cards(1, 300, leaf, 0.3)
    b.ball(0.6, (0, 2, 0), material=b.material("BsdfGlass", {"Roughness": 0}))
    animate(b.camera((0, -5, 0.1), (0, 5, 0)), "location", *((0.02 * y, y, 0.1) for y in range(-5, 3)))
    r.use_preset(preset)
    work_per_frame(tmp_path, 8)
    frames = [r.read_exr(path)[""] for path in tmp_path.glob("*.exr")]
    assert len(frames) == 8
    assert all(np.isfinite(frame).all() and frame[..., :3].mean() > 0.01 for frame in frames)
