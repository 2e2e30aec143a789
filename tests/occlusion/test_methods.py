"""Each of the larger estimators does what it is there for."""

import formulas
import numpy as np
import pytest
from support import corner_scene, pixel_of

from benchmarks import ao_scenes
from blender_alchemy_ao.device import drawing
from blender_alchemy_ao.passes.occlusion import shaping
from harness import building as b
from harness import rendering as r


def _from_above(kind="ORTHO", width=4, height=6):
    b.world()
    b.plane(60)
    b.camera((0, 0, height), (0, 0, 0), type=kind, ortho_scale=width, lens=36 * height / width)


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_multi_view_finds_an_occluder_that_the_camera_cannot_see(kind):
    _from_above(kind, height=10)
    b.cube(0.8, (0, 0, 0.4))
    # Two lids, so that the second layer does not find the cube either.
    for height in (2.2, 2.5):
        b.plane(0.75 if kind == "PERSP" else 0.95, (0, 0, height))
    beside = pixel_of((0.62, 0, 0))
    assert r.alchemy("ao", estimator="HORIZON")["ao"][beside] > 0.99
    assert r.alchemy("ao", estimator="MULTI_VIEW")["ao"][beside] < 0.92


@pytest.mark.parametrize(("kind", "radius", "limit"), [("ORTHO", 30, 0.02), ("PERSP", 1, 0.035)])
def test_line_sweep_agrees_with_a_search_of_every_pixel(monkeypatch, kind, radius, limit):
    monkeypatch.setitem(shaping.FITS, "LINE_SWEEP", shaping.Shape(1, 1))
    b.resize((112, 84))
    b.terrain(80, 6).scale.z = 2.5
    b.camera((1.5, -3, 7), (0, 0, 0), type=kind, ortho_scale=4, lens=70)
    settings = {"samples": 1, "guard_band": 0, "max_screen_radius": 2, "radius": radius, "thickness": 10}
    passes = r.alchemy("ao_raw", "depth", "position", "normal", estimator="LINE_SWEEP", **settings)
    g = formulas.GBuffer.from_passes(passes)
    wanted = formulas.shaped(g, formulas.horizon_search(g, radius, 12, 0.001), 1, 1)
    assert wanted.std() > 2 * limit
    assert r.rms(passes["ao_raw"], wanted) < limit


@pytest.mark.plain_product
def test_line_sweep_is_given_the_same_work_at_any_radius(monkeypatch):
    corner_scene()
    dispatch, groups = drawing.Device.dispatch, []

    def noting(device, program, size, *rest, **named):
        groups.append((size, named))
        dispatch(device, program, size, *rest, **named)

    monkeypatch.setattr(drawing.Device, "dispatch", noting)
    settings = {"estimator": "LINE_SWEEP", "samples": 1, "blur_method": "FRAGMENT"}
    near, far = (r.alchemy("ao", radius=radius, **settings)["ao"] for radius in (0.5, 10))
    assert far.mean() < near.mean() - 0.01
    assert groups == [groups[0]] * 2


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_multi_resolution_keeps_a_fine_crease_and_a_wide_hollow(kind):
    b.resize((320, 240))
    _from_above(kind, width=16, height=30)
    # A court 5 m wide, and outside it a kerb only three pixels high.
    for x, y, scale in ((-6, 0, (1, 6, 2)), (0, 0, (1, 6, 2)), (-3, 3, (7, 1, 2)), (-3, -3, (7, 1, 2))):
        b.cube(1, (x, y, 1), scale=scale)
    b.cube(1, (6, 0, 0.075), scale=(0.15, 8, 0.15))

    def darkness(estimator):
        ao = r.alchemy("ao", estimator=estimator, radius=5, blur_radius=1, bias=0)["ao"]
        hollow, crease, near_it = (ao[pixel_of((x, 0, 0))] for x in (-3, 5.86, 5.1))
        return 1 - hollow, near_it - crease

    hollow, crease = darkness("MULTI_RESOLUTION")
    assert hollow > 0.2
    assert crease > 0.1
    assert crease > 3 * darkness("ALCHEMY")[1]


def test_voxels_do_not_roughen_fine_relief():
    ao_scenes.boulder((192, 108))
    b.world()
    b.scene().render.film_transparent = True
    theirs = r.cycles("ao", samples=64)
    surface = theirs["combined"][..., 3] > 0.999
    ours = r.alchemy("ao", estimator="VOXEL")["ao"]
    assert 1 - ours[surface].mean() == pytest.approx(1 - theirs["ao"][surface].mean(), rel=0.15)


def test_voxels_keep_a_wall_that_the_camera_sees_edge_on():
    b.resize((192, 144))
    _from_above(width=2)
    b.plane(4, (0, 0, 0), rotation_euler=(0, np.pi / 2, 0))
    assert r.alchemy("ao", estimator="VOXEL")["ao"][pixel_of((0.1, 0, 0))] == pytest.approx(0.56, abs=0.05)


NEWER = ["MULTI_VIEW", "LINE_SWEEP", "MULTI_RESOLUTION"]


@pytest.mark.parametrize("estimator", NEWER)
def test_an_empty_or_tiny_frame_is_drawn(estimator):
    b.camera()
    assert r.alchemy("ao", estimator=estimator, samples=1)["ao"].min() == 1
    corner_scene()
    b.resize((4, 5))
    assert np.isfinite(r.alchemy("ao", taps=1)["ao"]).all()


@pytest.mark.parametrize("estimator", NEWER)
def test_a_region_the_remedies_and_another_size_keep_the_picture(scene, estimator):
    b.resize((160, 120))
    corner_scene()
    whole = r.alchemy("ao", estimator=estimator)["ao"]
    b.assign(scene.render, use_border=True, border_min_x=0.33, border_min_y=0.21)
    assert r.rms(r.alchemy("ao")["ao"][30:, 60:], whole[30:, 60:]) < 0.005
    scene.render.use_border = False
    remedied = r.alchemy("ao", "bent_normal", use_half_resolution=True, use_depth_mips=True)
    assert r.rms(remedied["ao"], whole) < 0.06
    # Beside the cube's front, the open side is away from it.
    assert remedied["bent_normal"][pixel_of((-0.5, -0.55, 0))][1] < -0.1
    b.reset((160, 120))
    corner_scene(1000)
    assert r.rms(r.alchemy("ao", estimator=estimator)["ao"], whole) < 0.01
