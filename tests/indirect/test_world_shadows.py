"""Geometry at any distance blocks the world's light."""

import numpy as np
import pytest
from indirect_scenes import SIZE, WINDOW, error_against_cycles, room, softbox_world, turn_everything
from support import corner_scene, pixel_of

from harness import building as b
from harness import rendering as r


@pytest.mark.parametrize(
    "angles",
    [pytest.param((0, 0, 0), marks=pytest.mark.core), (0, 0, 0.5), (0.3, 0.6, 0.9), (0.01, 0.02, 0.01)],
)
def test_a_closed_room_is_black(angles):
    room(world=(1, 1, 1))
    turn_everything(angles)
    assert r.alchemy()["combined"][..., :3].mean() <= 0.005
    assert r.alchemy(**r.PLAIN)["combined"][..., :3].mean() > 0.3


def test_nothing_leaks_into_a_turned_hall_of_single_planes_on_wide_ground():
    b.resize((192, 128))
    b.world()
    b.plane(2000, material=b.matte())
    hall = b.cube(1, (0, 0, 1.9), scale=(8, 60, 4.2), rotation_euler=(0, 0, 0.52), material=b.matte())
    b.lamp("SUN", (3, -2, 4), energy=5)
    b.camera((1, -25, 1.6), (0, 0, 1.6), lens=24).location = (13, -24.8, 1.6)
    b.aim(b.scene().camera, hall.location)
    assert r.alchemy()["combined"][..., :3].max() < 1e-3


def test_a_room_of_single_faces_is_black_too():
    b.world()
    b.cube(4, (0, 0, 2), material=b.matte())
    b.ball(0.2, (0, 0, 0.2), material=b.matte())
    b.camera((1.6, -1.7, 1.4), (-0.8, 0.8, 0.9), lens=20)
    assert r.alchemy()["combined"][..., :3].mean() <= 0.005


@pytest.mark.parametrize("windows", [(), (WINDOW,)])
def test_a_room_in_a_large_town(windows):
    room(windows, world=(1, 1, 1))
    b.plane(3000, (0, 0, -0.05), material=b.matte((0.3, 0.3, 0.3)))
    for place in np.random.default_rng(1).uniform(30, 900, (12, 2)) * np.tile(
        [(1, 1), (-1, 1), (1, -1)], (4, 1)
    ):
        b.cube(20, (*place, 10), material=b.matte())
    if windows:
        assert error_against_cycles(256) < 0.15
    else:
        assert r.alchemy()["combined"][..., :3].mean() <= 0.005


@pytest.mark.parametrize("scale", [0.01, 1])
def test_a_softbox_throws_the_shadow_of_a_thing_on_a_huge_floor_the_right_way(scale):
    b.resize(SIZE)
    softbox_world((1, 0, 0.8))
    b.plane(2000, material=b.matte())
    b.cube(scale, (0, 0, 0.5 * scale), material=b.matte())
    b.camera(np.array((-0.5, -4, 4)) * scale, (-0.3 * scale, 0, 0), clip_start=0.1 * scale)
    picture = r.alchemy(radius=0.2 * scale)["combined"][..., 0]
    assert picture[pixel_of((-0.9 * scale, 0, 0))] < 0.25 * picture[pixel_of((0.9 * scale, 0, 0))]
    assert error_against_cycles() < 0.05


def _under_a_roof(material=None):
    """The roof is out of the frame, and far beyond the radius."""
    b.resize(SIZE)
    b.world()
    b.plane(20, material=b.matte((0.5, 0.5, 0.5)))
    b.camera((0, 0, 2), (0, 0, 0))
    return b.plane(12, (0, 0, 3), material=material or b.matte((0, 0, 0)))


def test_a_roof_out_of_the_frame_blocks_its_share_of_the_sky():
    _under_a_roof()
    assert error_against_cycles() < 0.1
    assert r.alchemy(use_world_shadows=False, bounces=0)["combined"][..., 0].mean() == pytest.approx(
        0.5, abs=0.01
    )


def test_light_passes_the_holes_of_a_cut_out():
    material = b.material(inputs={"Base Color": (0, 0, 0), "Specular IOR Level": 0})
    checker = b.node(material.node_tree, "TexChecker", {"Scale": 9})
    b.feed(material.node_tree, material.node_tree.nodes["Shader"].inputs["Alpha"], checker.outputs[1])
    _under_a_roof(material)
    assert error_against_cycles() < 0.06


@pytest.mark.parametrize(
    ("switch", "blocks"), [("visible_shadow", False), ("visible_diffuse", False), ("visible_camera", True)]
)
def test_ray_visibility_counts(switch, blocks):
    setattr(_under_a_roof(), switch, False)
    assert r.alchemy()["combined"][..., 0].mean() == pytest.approx(0.085 if blocks else 0.5, abs=0.02)


def test_the_world_comes_in_through_a_glazed_window():
    room((WINDOW,), world=(1, 1, 1))
    b.cube(1, (0, 2.02, 1.5), scale=(1.3, 0.01, 1.1), material=b.material("BsdfGlass", {"Roughness": 0}))
    wanted = r.cycles(samples=128, bounces=8)["combined"][:16, :, :3].mean()
    assert r.alchemy()["combined"][:16, :, :3].mean() == pytest.approx(wanted, rel=0.15)


def test_a_rough_metal_is_shadowed_by_direction():
    corner_scene()
    b.resize(SIZE)
    softbox_world((-0.6, 0.8, 0.55))
    b.scene().objects["Plane"].data.materials[0] = b.material(inputs={"Metallic": 1, "Roughness": 0.45})
    assert error_against_cycles() < 0.5 * error_against_cycles(**r.PLAIN)


def test_a_thin_pole_casts_a_sharp_shadow_from_a_small_light_in_the_world():
    b.resize((128, 96))
    softbox_world((1, 0, 0.8), degrees=6)
    b.plane(20, material=b.matte())
    b.rod(0.04, 2, (0.3, 0, 1), material=b.matte())
    b.camera((-0.2, 0, 3), (-0.2, 0.001, 0), type="ORTHO", ortho_scale=1)
    picture = r.alchemy(use_hdri_sun=False)["combined"][..., 0]
    open_ground = picture[pixel_of((0, 0.3, 0))]
    assert picture[pixel_of((0, 0, 0))] < 0.15 * open_ground
    assert picture[pixel_of((0, 0.1, 0))] > 0.9 * open_ground


def test_a_rough_floor_keeps_the_sheen_of_a_low_bright_sky():
    b.resize(SIZE)
    softbox_world((0, 1, 0.35))
    b.plane(200, material=b.material(inputs={"Base Color": (0.1, 0.1, 0.1), "Roughness": 0.7}))
    b.camera((0, -4, 1.5), (0, -0.5, 0))
    assert error_against_cycles(use_hdri_sun=False) < 0.05
