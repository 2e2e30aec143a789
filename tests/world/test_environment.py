"""The world's light and the background."""

import numpy as np
import pytest
from support import FAR, animate, eroded, exhaustive, warnings, work_per_frame

from harness import building as b
from harness import rendering as r

HDRIS = [
    "interior",
    "night",
    "sunrise",
    *map(exhaustive, ("city", "courtyard", "forest", "studio", "sunset")),
]


def _ball(material, size=64):
    b.resize((size, size))
    b.ball(1, material=material)
    b.camera((2, -3, 1), (0, 0, 0), lens=55)


def _error_on_ball(samples=512, **settings):
    ours = r.alchemy("depth", **settings)
    return r.relative_error(
        ours["combined"], r.cycles(samples=samples)["combined"], eroded(ours["depth"] < FAR)
    )


def _sun_image(brightness):
    pixels = np.full((256, 512, 4), 0.2)
    pixels[170, 330, :3] = brightness
    pixels[..., 3] = 1
    return b.image(pixels)


@pytest.mark.core
@pytest.mark.parametrize(
    "inputs",
    [
        None,
        {"Roughness": 0.5},
        {"Roughness": 0.05},
        *({"Metallic": share, "Roughness": 0.9} for share in (0.2, 0.5, 1)),
    ],
)
def test_a_white_ball_in_a_white_world_is_white(inputs):
    b.world()
    _ball(b.material(inputs=inputs | {"Base Color": (1, 1, 1)}) if inputs else b.matte((1, 1, 1)))
    assert np.abs(r.alchemy()["combined"] - 1).max() <= 0.02


@pytest.mark.slow
@pytest.mark.parametrize("name", HDRIS)
def test_a_matte_and_a_rough_metal_ball_match_cycles(name, scene):
    b.hdri(name)
    _ball(b.matte())
    assert _error_on_ball(256) <= 0.06
    scene.objects["Ball"].data.materials[0] = b.material(inputs={"Metallic": 1, "Roughness": 0.5})
    assert _error_on_ball(128) <= 0.15


@pytest.mark.core
@pytest.mark.parametrize("use_sun", [False, True])
def test_a_tiny_sun_beyond_half_floats_neither_rings_nor_overflows(use_sun):
    b.hdri(_sun_image(1e6))
    _ball(b.matte())
    passes = r.alchemy("depth", use_hdri_sun=use_sun)
    ball = passes["combined"][eroded(passes["depth"] < FAR)][:, 0]
    assert ball.min() >= 0.8 * 0.2 * 0.98
    assert _error_on_ball(64) <= 0.06


@pytest.mark.parametrize("roughness", [0.2, 0.45, 0.8])
def test_a_tiny_sun_gives_one_highlight_and_no_fireflies(roughness):
    b.hdri(_sun_image(1e5))
    _ball(b.material(inputs={"Metallic": 1, "Roughness": roughness}), 128)
    passes = r.alchemy("depth", use_hdri_sun=False)
    light = passes["combined"][..., 0]
    around = np.max(
        [np.roll(light, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y], axis=0
    )
    assert np.isfinite(light).all()
    assert ((light > 1.02 * around) & eroded(passes["depth"] < FAR, 2)).sum() <= 1


@pytest.mark.parametrize("name", ["sunrise", "forest"])
def test_moving_the_sun_into_a_lamp_keeps_the_total_light(name):
    b.hdri(name, turn=90)
    _ball(b.matte())
    moved, whole = (r.alchemy("depth", "direct", use_hdri_sun=on) for on in (True, False))
    assert whole["direct"].max() == 0
    assert r.relative_error(moved["combined"], whole["combined"], moved["depth"] < FAR) < 0.03


def test_the_hdri_sun_casts_a_shadow_where_cycles_has_one():
    b.hdri(_sun_image(3e4))
    b.plane(20, material=b.matte())
    b.ball(0.7, (0, 0, 1.2), material=b.matte())
    b.camera((4, -5, 6), (0, 0, 0), lens=30)
    wanted = r.cycles(samples=64)["combined"]
    assert r.relative_error(r.alchemy()["combined"], wanted) < 0.03
    assert r.alchemy("direct")["direct"].max() > 0.3
    assert np.abs(r.alchemy(use_hdri_sun=False)["combined"] - wanted).max() > 0.3


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_the_background_is_the_world_at_its_strength(kind):
    b.hdri("courtyard", strength=0.5, turn=40)
    b.camera((0, 0, 0), (1, 2, 0.3), lens=24, type=kind)
    assert r.relative_error(r.alchemy()["combined"], r.cycles()["combined"]) < 0.04


@pytest.mark.core
def test_a_transparent_film_is_premultiplied_and_keeps_the_light(scene):
    b.world((0.5, 0.5, 0.5))
    _ball(b.matte((1, 1, 1)))
    scene.render.film_transparent = True
    picture = r.alchemy()["combined"]
    assert (picture[0, 0] == 0).all()
    assert ((picture[..., 3] > 0.1) & (picture[..., 3] < 0.9)).sum() > 50
    assert np.abs(picture[..., 0] - 0.5 * picture[..., 3]).max() < 0.01


def test_a_scene_with_no_world_is_black():
    _ball(b.matte())
    picture = r.alchemy()["combined"]
    assert picture[..., :3].max() == 0
    assert picture[..., 3].min() == 1


def test_the_camera_and_the_light_can_see_different_worlds():
    world = b.world((0, 1, 0))
    tree = world.node_tree
    seen = b.node(tree, "Background", {"Color": (1, 0, 0)}).outputs[0]
    by_camera = b.node(tree, "LightPath").outputs["Is Camera Ray"]
    b.show(
        world,
        b.node(tree, "MixShader", {0: by_camera, 1: tree.nodes["Background"].outputs[0], 2: seen}).outputs[0],
    )
    _ball(b.matte((1, 1, 1)))
    picture = r.alchemy()["combined"]
    assert picture[0, 0] == pytest.approx((1, 0, 0, 1), abs=0.01)
    assert picture[32, 32] == pytest.approx((0, 1, 0, 1), abs=0.01)


def test_the_environment_is_prepared_once_per_change_of_world(scene, tmp_path):
    b.hdri("sunset")
    _ball(b.matte())
    animate(scene.camera, "location", (2, -3, 1), (2, -4, 1), (2, -5, 1), (2, -6, 1))
    animate(scene.world.node_tree.nodes["Background"].inputs["Strength"], "default_value", 1, 1, 2, 2)
    assert [frame["environments"] for frame in work_per_frame(tmp_path, 4)] == [1, 0, 1, 0]


def test_changed_pixels_reach_the_next_render():
    image = b.image(np.full((4, 8, 4), 1.0))
    b.hdri(image)
    _ball(b.matte((1, 1, 1)))
    assert r.alchemy()["combined"][32, 32, 0] == pytest.approx(1, abs=0.01)
    image.pixels.foreach_set(np.tile(np.float32([0.25, 0.25, 0.25, 1]), 32))
    image.update()
    assert r.alchemy()["combined"][32, 32, 0] == pytest.approx(0.25, abs=0.01)


def test_bad_texels_do_not_spread():
    pixels = np.full((64, 128, 4), 1.0)
    pixels[40, 10, :3], pixels[40, 50, :3], pixels[40, 90, :3] = np.nan, np.inf, -1e4
    b.hdri(b.image(pixels))
    _ball(b.matte((1, 1, 1)))
    passes = r.alchemy("depth")
    assert np.isfinite(passes["combined"]).all()
    assert np.abs(passes["combined"][eroded(passes["depth"] < FAR)] - 1).max() < 0.02


@pytest.mark.slow
def test_a_16k_hdri_is_reduced_and_keeps_its_light():
    pixels = np.ones((1024, 16400, 4), np.float32)
    pixels[:, ::2, :3] = 0
    pixels[0, 0, 0] = 1e5
    b.hdri(b.image(pixels))
    _ball(b.matte((1, 1, 1)))
    assert r.alchemy()["combined"][32, 32, 1] == pytest.approx(0.5, abs=0.02)
    assert not warnings()
