"""Alchemy and the blur."""

import formulas
import numpy as np
import pytest
from support import FAR, corner_scene, pixel_of

from harness import building as b
from harness import rendering as r

GEOMETRY = ("depth", "position", "normal")


@pytest.mark.core
@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
@pytest.mark.parametrize(("taps", "falloff", "bias"), [(12, 0.1, 0.001), (5, 0.3, 0.01), (20, 0.1, 0.001)])
def test_raw_ao_is_the_formula(kind, taps, falloff, bias):
    corner_scene(type=kind)
    settings = {"taps": taps, "falloff": falloff, "bias": bias, "scale": 0.9, "contrast": 2}
    passes = r.alchemy("ao_raw", *GEOMETRY, samples=1, guard_band=0, **settings)
    g = formulas.GBuffer.from_passes(passes)
    wanted = formulas.shaped(g, formulas.alchemy(g, 1, taps, falloff, bias), 0.9, 2)
    assert wanted.min() < 0.6
    # A tap that lands on the line between two pixels may round either way.
    assert np.mean(np.abs(passes["ao_raw"] - wanted) < 0.002) > 0.995


def test_the_tap_pattern_holds_where_phi_outgrows_a_float():
    corner_scene(lens=90)
    b.resize((1920, 1080))
    passes = r.alchemy("ao_raw", *GEOMETRY, samples=1, guard_band=0, taps=3, radius=0.5, scale=1, contrast=1)
    g = formulas.GBuffer.from_passes(passes)
    wanted = formulas.shaped(g, formulas.alchemy(g, 0.5, 3, 0.1, 0.001), 1, 1)
    large = formulas.hashed_angle(g) > 2**23
    assert wanted[large].min() < 0.9
    assert np.mean(np.abs(passes["ao_raw"] - wanted)[large & (wanted < 0.99)] < 0.005) > 0.98


@pytest.mark.core
@pytest.mark.parametrize("method", ["FRAGMENT", "COMPUTE"])
@pytest.mark.parametrize(("kind", "reach"), [("GAUSSIAN", 4), ("BOX", 3), ("GAUSSIAN", 9)])
def test_both_blur_passes_are_the_formula(kind, reach, method):
    corner_scene()
    settings = {"blur": kind, "blur_radius": reach, "blur_method": method}
    passes = r.alchemy("ao_raw", "ao_blur_1", "ao", *GEOMETRY, samples=1, guard_band=0, **settings)
    g = formulas.GBuffer.from_passes(passes)
    once = formulas.blur(g, passes["ao_raw"], 1, kind, reach, 1, 0.01)
    assert np.abs(once - passes["ao_raw"]).max() > 0.1
    assert np.abs(passes["ao_blur_1"] - once).max() < 0.01
    assert np.abs(passes["ao"] - formulas.blur(g, once, 0, kind, reach, 1, 0.01)).max() < 0.01


@pytest.mark.parametrize("size", [(1, 1), (127, 3), (129, 130), (5, 257)])
@pytest.mark.parametrize("bent", [False, True])
def test_the_compute_blur_equals_the_fragment_blur(size, bent):
    corner_scene()
    b.resize(size)
    settings = {"samples": 1, "blur_radius": 32, "use_bent_normals": bent, "guard_band": 0}
    fragment, compute = (
        r.alchemy("ao", blur_method=method, **settings) for method in ("FRAGMENT", "COMPUTE")
    )
    assert np.abs(fragment["ao"] - compute["ao"]).max() < 1e-5
    assert r.relative_error(compute["combined"], fragment["combined"]) < 1e-4


def test_no_blur_leaves_the_raw_result():
    corner_scene()
    passes = r.alchemy("ao_raw", "ao", blur="NONE")
    assert passes["ao"].min() < 0.8
    assert np.array_equal(passes["ao"], passes["ao_raw"])


def test_without_the_blur_samples_average_the_noise():
    corner_scene()
    smooth = r.alchemy("ao", blur="NONE", samples=128)["ao"]
    few, many = (r.rms(r.alchemy("ao", samples=count)["ao"], smooth) for count in (2, 16))
    assert many < few / 2


@pytest.mark.parametrize("height", [3, 0.05])
def test_an_open_plane_stays_open_and_the_background_is_one(height):
    b.world()
    b.plane(400)
    b.camera((0, -5, height), (0, 30, 0), clip_end=1000)
    passes = r.alchemy("ao", "ao_raw", "depth")
    sky = passes["depth"] > FAR
    assert 0.1 < sky.mean() < 0.9
    assert passes["ao_raw"].min() >= 0.99
    assert (passes["ao"][sky] == 1).all()


def test_a_silhouette_gets_no_halo_from_beyond_the_radius():
    b.world()
    b.plane(20)
    b.cube(1, (0, 0, 1.6))
    b.camera((0.5, -2, 7), (0, 0, 0))
    assert r.alchemy("ao", radius=1)["ao"].min() > 0.99
    assert r.alchemy("ao", radius=3)["ao"].min() < 0.95


@pytest.mark.parametrize("kind", ["GAUSSIAN", "BOX"])
def test_the_blur_crosses_no_edge(kind):
    corner_scene()
    b.resize((200, 150))
    passes = r.alchemy("ao", "ao_raw", "position", "normal", samples=1, blur=kind, blur_radius=8, scale=1.5)
    # The cube's top is open, and borders on occluded sides and floor.
    top = (passes["position"][..., 2] > 1.399) & (passes["normal"][..., 2] > 0.99)
    assert top.sum() > 200
    assert passes["ao_raw"][top].min() > 0.999
    assert passes["ao"][top].min() > 0.99


@pytest.mark.parametrize("scale", [0.001, 1000])
@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_ao_does_not_depend_on_the_size_of_the_scene(scale, kind):
    corner_scene(type=kind)
    wanted = r.alchemy("ao")["ao"]
    b.reset()
    corner_scene(scale, type=kind)
    assert np.quantile(np.abs(r.alchemy("ao")["ao"] - wanted), 0.999) < 0.01


def test_ao_is_the_same_20_km_from_the_origin(scene):
    corner_scene()
    wanted = r.alchemy("ao")
    for obj in scene.objects:
        obj.location.x += 20000
        obj.location.y -= 12000
    found = r.alchemy("ao")
    assert r.rms(found["ao"], wanted["ao"]) < 0.01
    assert r.relative_error(found["combined"], wanted["combined"]) < 0.01


def test_scale_contrast_and_radius_darken_a_corner():
    corner_scene()
    place = pixel_of((-0.5, -0.55, 0))
    usual = r.alchemy("ao")["ao"][place]
    assert usual < 0.9
    assert r.alchemy("ao", scale=0)["ao"].min() == 1
    b.scene().alchemy_ao.property_unset("scale")
    assert r.alchemy("ao", contrast=20)["ao"][place] < usual - 0.05
    assert r.alchemy("ao", radius=0.05)["ao"][place] > 0.99


def test_far_taps_that_share_rows_find_what_the_published_taps_find():
    # The steeper shape shows a difference between the taps more plainly.
    b.scene().alchemy_ao.use_fitted_shape = False
    corner_scene()
    for height in (0.3, 0.6, 0.9):
        b.cube(1, (-1, -1, height), scale=(3, 0.02, 0.02))
    b.resize((640, 480))
    published, shared = (r.alchemy("ao", samples=count, radius=3, taps=64)["ao"] for count in (1, 2))
    assert published.min() < 0.3
    assert abs(shared.mean() - published.mean()) < 0.003
    assert np.median(np.abs(shared - published)) < 0.01
