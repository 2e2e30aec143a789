"""Glossy surfaces reflect the scene."""

import numpy as np
import pytest
from indirect_scenes import room
from support import eroded, pixel_of

from blender_alchemy_ao.renders import status
from harness import building as b
from harness import rendering as r
from harness import rooms


def _red_cube_on(floor):
    b.world()
    b.plane(30, material=floor)
    b.camera((2.2, -5, 1.7), (0, 0, 0.1))
    return b.cube(1, (0, 0, 0.5), material=b.matte((0.8, 0.05, 0.05)))


def _reflection_error(ours, wanted):
    """Over the floor's pixels that show the cube."""
    image = eroded(wanted["combined"][..., 0] > 1.3 * wanted["combined"][..., 1]) & (
        wanted["position"][..., 2] < 1e-3
    )
    assert image.sum() > 150
    return r.relative_error(ours["combined"], wanted["combined"], image)


@pytest.mark.parametrize("roughness", [pytest.param(0, marks=pytest.mark.core), 0.15, 0.27, 0.4])
def test_a_cube_in_a_metal_floor(roughness):
    _red_cube_on(rooms.paint((0.9, 0.9, 0.9), roughness, 1))
    wanted = r.cycles("position", samples=64, bounces=8)
    assert _reflection_error(r.alchemy(), wanted) <= 0.12
    assert _reflection_error(r.alchemy(**r.PLAIN), wanted) > 0.3


def test_a_coat_reflects_sharply_over_a_rough_base():
    _red_cube_on(b.material(inputs={"Base Color": (0, 0, 0), "Specular IOR Level": 0, "Coat Weight": 1}))
    assert _reflection_error(r.alchemy(), r.cycles("position", samples=64, bounces=8)) <= 0.15


def test_without_reflections_the_mirror_shows_no_image_of_the_cube():
    _red_cube_on(rooms.paint((0.9, 0.9, 0.9), 0, 1))
    b.scene().objects["Cube"].data.materials[0] = rooms.tiled((1, 0, 0), (0, 0, 1), 2)
    image = [pixel_of((x, -0.5, -0.25)) for x in (-0.25, 0.25)]
    for on, low, high in ((True, 0.4, 1), (False, 0, 0.15)):
        picture = r.alchemy(use_reflections=on)["combined"]
        assert low < abs(picture[image[0]][0] - picture[image[1]][0]) < high


def test_a_thing_out_of_the_frame_is_still_reflected():
    cube = _red_cube_on(rooms.paint((0.9, 0.9, 0.9), 0, 1))
    cube.location.z = 1.7
    b.camera((0, -5, 1.5), (0, 0, -1.5), lens=60)
    wanted = r.cycles("position", samples=32, bounces=8)
    assert wanted["position"][..., 2].max() < 1e-3
    assert _reflection_error(r.alchemy(), wanted) <= 0.2


def test_a_chrome_ball_indoors_shows_no_sky():
    room(world=(0, 0, 50), walls=b.matte((0.7, 0.7, 0.7)))
    b.lamp("POINT", (0, 0, 2.1), energy=40, color=(1, 1, 0))
    b.ball(0.4, (0.5, -0.5, 1), material=rooms.paint((0.9, 0.9, 0.9), 0, 1), pass_index=1)
    found = r.alchemy("object_index")
    ball = found["combined"][eroded(found["object_index"] == 1)]
    assert np.median(ball[:, 0]) > 0.05
    assert ball[:, 2].max() < 0.01


def test_a_scene_with_nothing_polished_pays_nothing():
    _red_cube_on(rooms.paint((0.9, 0.9, 0.9), 0.5))
    r.alchemy(show_timings=True)
    assert "Probes" in status.latest.seconds
    assert "Reflections" not in status.latest.seconds


@pytest.mark.parametrize("roughness", [0, 0.4])
@pytest.mark.parametrize("switch", ["visible_glossy", "visible_camera", "visible_diffuse", "visible_shadow"])
def test_only_glossy_visibility_takes_a_thing_out_of_reflections(roughness, switch):
    setattr(_red_cube_on(rooms.paint((0.9, 0.9, 0.9), roughness, 1)), switch, False)
    red, green = r.alchemy()["combined"][pixel_of((0, -0.5, -0.3))][:2]
    assert (red > 1.5 * green) == (switch != "visible_glossy")
