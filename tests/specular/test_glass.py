"""Glass, against Cycles with 8 bounces."""

import numpy as np
import pytest
from glassware import GREEN, RED, blocks, error_against_cycles, glass, glow, pane, sheet
from support import corner_scene, eroded, needs, pixel_of

from harness import building as b
from harness import rendering as r


@pytest.fixture(autouse=True)
def camera(scene):
    b.camera((0, -5, 0), (0, 0, 0))


def quartered_wall():
    """Glowing quarters, which show which way up a lens turns them."""
    b.world((0.2, 0.2, 0.2))
    for x, z, color in ((-1, -1, RED), (1, -1, GREEN), (-1, 1, (0.1, 0.2, 0.9)), (1, 1, (0.9, 0.9, 0.2))):
        sheet(glow(color), size=8).location = (4 * x, 2, 4 * z)


@pytest.mark.parametrize(
    "kind", [pytest.param("BsdfGlass", marks=pytest.mark.core), "BsdfRefraction", "BsdfPrincipled"]
)
def test_a_red_thing_through_a_green_pane(kind):
    b.world()
    b.ball(0.8, (0, 2, 0), material=b.matte(RED))
    ball = eroded(r.alchemy("depth")["depth"] < 100)
    pane(glass(GREEN, kind=kind))
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=128, bounces=8)["combined"]
    assert r.relative_error(ours, theirs, ball) <= 0.15
    assert r.relative_error(blocks(ours), blocks(theirs)) <= 0.03


@pytest.mark.parametrize("camera_type", ["PERSP", "ORTHO"])
@pytest.mark.parametrize("shape", ["ball", "cube", "bubble", "sheet"])
def test_solids_bend_what_is_behind_them(scene, shape, camera_type):
    quartered_wall()
    b.assign(scene.camera.data, type=camera_type, ortho_scale=4)
    if shape == "cube":
        b.cube(1.4, (0.3, 0, 0.2), material=glass(), rotation_euler=(0.2, 0, 0.4))
    elif shape == "sheet":
        sheet(glass(), size=2).rotation_euler.z = 0.6
    else:
        ball = b.ball(1, (0.3, 0, 0.2), material=glass())
        if shape == "bubble":
            ball.modifiers.new("Wall", "SOLIDIFY").thickness = 0.05
            b.cube(0.6, (0.3, 0, 0.2), material=glow((1, 0, 1)))
    error = error_against_cycles()
    assert error <= 0.08


@pytest.mark.parametrize("roughness", [0.25, 0.5])
def test_rough_glass_blurs(roughness):
    quartered_wall()
    pane(glass(roughness=roughness), size=3)
    error = error_against_cycles()
    assert error <= 0.08


@pytest.mark.parametrize("roughness", [0, 0.3])
def test_white_glass_vanishes_in_a_white_furnace(roughness):
    b.world()
    b.ball(1, material=glass(roughness=roughness))
    assert np.abs(r.alchemy()["combined"] - 1).mean() < 0.005


@pytest.mark.parametrize(
    ("switch", "roughness", "clear"), [(False, 0, False), (True, 0, True), (True, 0.4, False)]
)
def test_transparent_glass_on_a_transparent_film(scene, switch, roughness, clear):
    b.world()
    pane(glass(roughness=roughness))
    scene.render.film_transparent, scene.cycles.film_transparent_glass = True, switch
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=32, bounces=8)["combined"]
    assert (ours[pixel_of((0, 0, 0))][3] < 0.2) == clear
    assert np.abs(blocks(ours) - blocks(theirs)).mean() < 0.015


@pytest.mark.parametrize("estimator", ["ALCHEMY", "VOXEL"])
def test_clear_glass_neither_gives_nor_takes_ao(scene, estimator):
    corner_scene()
    for name in ("Cube", "Ball"):
        scene.objects[name].data.materials[0] = glass()
    assert r.alchemy("ao", estimator=estimator)["ao"].min() > 0.99


def test_the_passes_add_up_through_glass(scene):
    corner_scene()
    b.lamp("SUN", (1, -2, 3))
    pane(glass(GREEN), (1, -1.5, 1.1), 1.5)
    p = r.alchemy("ao", "ambient", "direct", "emission", "environment")
    total = p["ao"][..., None] * p["ambient"][..., :3] + sum(
        p[n][..., :3] for n in ("direct", "emission", "environment")
    )
    assert r.relative_error(total, p["combined"]) < 0.005


def test_sun_and_sky_come_in_through_a_glazed_roof():
    b.world((0.3, 0.3, 0.3))
    b.lamp("SUN", (0, 1, 3), energy=2)
    b.camera((0, -1, 1), (0, 0, 0))
    b.plane(20, material=b.matte())
    unglazed = r.alchemy()["combined"][..., :3].mean()
    b.cube(1, (0, 0, 2), material=glass(), scale=(30, 30, 0.02))
    assert 0.85 < r.alchemy()["combined"][..., :3].mean() / unglazed < 1.05


def test_tiles_and_regions_see_the_whole_frame_through_glass(scene):
    quartered_wall()
    b.resize((192, 144))
    b.ball(1, (0.3, 0, 0.2), material=glass())
    whole = r.alchemy()["combined"]
    assert r.relative_error(r.alchemy(memory_budget=8)["combined"], whole) < 0.005
    b.assign(scene.render, use_border=True, border_min_x=0.5, border_min_y=0.5)
    assert r.relative_error(r.alchemy(memory_budget=2048)["combined"][72:, 96:], whole[72:, 96:]) < 0.01


@pytest.mark.core
@needs(5, 2, 0)
@pytest.mark.parametrize("roughness", [0, 0.35])
def test_a_thin_wall_does_not_bend(roughness):
    quartered_wall()
    material = glass(GREEN, roughness, "BsdfPrincipled")
    material.node_tree.nodes["Shader"].inputs["Thin Wall"].default_value = True
    b.ball(1, (0.3, 0, 0.2), material=material)
    assert error_against_cycles() <= 0.04


def test_a_volume_absorbs_by_thickness():
    b.world()
    material = glass()
    tree = material.node_tree
    volume = b.node(tree, "VolumeAbsorption", {"Color": (0.2, 0.6, 0.9), "Density": 1})
    tree.links.new(volume.outputs[0], tree.get_output_node("ALL").inputs["Volume"])
    b.cube(1, (-0.7, 0, 0), material=material, scale=(1, 0.2, 1))
    b.ball(0.6, (0.7, 0, 0), material=material)
    assert error_against_cycles() <= 0.02
