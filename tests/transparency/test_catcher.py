"""Shadow catchers, against Cycles."""

import numpy as np
import pytest
from glassware import RED
from support import pixel_of

from harness import building as b
from harness import rendering as r

SHADOW, OPEN = (0.1, -0.9, 0), (2, 0.5, 0)


def ball_on_a_catcher(sun=3.0, sky=(0.3, 0.35, 0.4)):
    b.world(sky)
    b.camera()
    b.ball(0.6, (0, 0, 0.6), material=b.matte(RED))
    b.lamp("SUN", (0, 2, 3), energy=sun)
    return b.plane(8, material=b.matte((0.6, 0.5, 0.4)), is_shadow_catcher=True)


@pytest.mark.parametrize(("sun", "sky"), [(3, 0), (3, 0.4), (0, 1)])
def test_the_shadow_is_in_the_alpha_of_a_transparent_film(scene, sun, sky):
    ball_on_a_catcher(sun, (sky,) * 3)
    scene.render.film_transparent = True
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=64, bounces=8)["combined"]
    error = np.abs(ours - theirs)[..., 3].mean()
    assert error <= 0.02
    assert ours[pixel_of((0.3, -0.4, 0))][3] > 0.1
    assert not ours[pixel_of(SHADOW)][:3].any()


@pytest.mark.parametrize("samples", [1, 8])
def test_the_shadow_falls_on_the_background_of_an_opaque_film(samples):
    ball_on_a_catcher()
    ours, theirs = r.alchemy(samples=samples)["combined"], r.cycles(samples=32, bounces=8)["combined"]
    assert (ours[..., 3] == 1).all()
    assert ours[pixel_of(SHADOW)][1] < 0.5 * ours[pixel_of(OPEN)][1]
    assert r.relative_error(ours, theirs) <= 0.05


def test_the_pass_takes_the_shadow_out_of_the_picture():
    ball_on_a_catcher()
    ours, theirs = r.alchemy("shadow_catcher"), r.cycles("shadow_catcher", samples=32, bounces=8)
    assert r.relative_error(ours["shadow_catcher"], theirs["shadow_catcher"]) <= 0.03
    assert ours["shadow_catcher"][pixel_of(SHADOW)].max() < 0.5
    assert np.abs(ours["combined"] - theirs["combined"])[..., 3].mean() <= 0.01


def test_catchers_catch_nothing_of_each_other(scene):
    ball_on_a_catcher()
    scene.objects["Ball"].is_shadow_catcher = True
    scene.render.film_transparent = True
    assert r.alchemy()["combined"][..., 3].mean() < 0.002


def test_a_catcher_hides_what_is_behind_it_and_keeps_its_depth(scene):
    ball_on_a_catcher()
    b.cube(0.8, (1, 1, -0.6), material=b.matte())
    scene.render.film_transparent = True
    ours = r.alchemy("depth")
    assert ours["combined"][pixel_of((1, 1, -0.6))][3] < 0.05
    assert ours["depth"][pixel_of(OPEN)] < 10
