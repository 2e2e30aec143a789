"""With the cache off, the passes, the sliders and the ways of cutting a frame keep their meaning."""

import numpy as np
import pytest
from support import corner_scene, warnings

from harness import building as b
from harness import rendering as r
from harness import rooms

PASSES = ("ao", "ambient", "direct", "emission", "indirect")


@pytest.fixture(autouse=True)
def _lit_corner(scene):
    corner_scene()
    b.aim(scene.camera, (0, 0, -0.5))
    b.lamp("POINT", (2, -1, 3), energy=200, shadow_soft_size=0.2)
    scene.objects["Ball"].data.materials[0] = rooms.glow((1, 0.5, 0.2), 2)
    b.assign(scene.alchemy_ao, use_radiance_cache=False, samples=4)


@pytest.mark.parametrize("strength", [1, 1.5])
def test_the_passes_add_up(strength):
    found = r.alchemy(*PASSES, "environment", relative_scale=strength)
    ambient, direct, emission, indirect, world = (
        found[name][..., :3] for name in (*PASSES[1:], "environment")
    )
    assert min(part.max() for part in (ambient, direct, emission, indirect)) > 0.1
    total = found["ao"][..., None] * ambient + direct + emission + world
    assert r.relative_error(total, found["combined"]) < 1e-3
    assert (indirect <= ambient + 1e-5).all()


def test_ao_shapes_the_picture_only_once_a_slider_has_moved():
    plain = r.alchemy()["combined"]
    assert np.allclose(r.alchemy(*PASSES)["combined"], plain, atol=1e-5)
    assert np.allclose(r.alchemy(radius=0.3)["combined"], plain, atol=1e-5)
    assert r.relative_error(r.alchemy(relative_scale=1.001)["combined"], plain) < 1e-3
    deeper = r.alchemy("ao", radius=1, relative_scale=2)
    assert (deeper["combined"] <= plain + 1e-5).all()
    is_occluded = deeper["ao"] < 0.7
    assert is_occluded.sum() > 50
    assert deeper["combined"][is_occluded, :3].mean() < 0.95 * plain[is_occluded, :3].mean()


def test_a_region_has_the_whole_frames_pixels(scene):
    whole = r.alchemy()["combined"]
    b.assign(scene.render, use_border=True, use_crop_to_border=True, border_min_x=0.5, border_min_y=0.25)
    assert r.relative_error(r.alchemy()["combined"], whole[18:, 48:]) < 1e-3


def test_neighbouring_pixels_have_independent_noise():
    noise = (r.alchemy(samples=1)["combined"] - r.alchemy(samples=64)["combined"])[:16, :, 0]
    assert noise.std() > 0.01
    for shifted in (np.roll(noise, 1, axis=0), np.roll(noise, 1, axis=1), np.roll(noise, 4, axis=1)):
        assert abs(np.corrcoef(noise.ravel(), shifted.ravel())[0, 1]) < 0.1


def test_a_shortcut_that_it_lacks_gives_a_warning():
    r.alchemy(use_reflections=False)
    assert warnings() == ("Reflections off is ignored while the Radiance Cache is off",)


def test_draft_stays_the_plain_product():
    without = r.alchemy(**r.PLAIN)["combined"]
    assert np.array_equal(without, r.alchemy(use_radiance_cache=True)["combined"])
    assert not warnings()


def test_past_the_ray_budget_there_is_a_warning_and_a_picture():
    b.terrain(300)
    assert r.alchemy(ray_budget=16)["combined"][..., :3].mean() > 0.1
    assert ["ray_budget" in text for text in warnings()] == [True]
