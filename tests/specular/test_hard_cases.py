"""The cases that break renderers which know the scene only from the screen."""

import numpy as np
import pytest
from glassware import GREEN, RED, blocks, error_against_cycles, glass, glow, mirror, pane, sheet
from support import pixel_of

from harness import building as b
from harness import glass_shapes as shapes
from harness import rendering as r
from harness import rooms


def _on_a_checker(camera=(0, -0.4, 0.2), target=(0, 0, 0.04), **lens):
    b.world()
    b.plane(3, material=rooms.tiled((0.8, 0.8, 0.8), (0.1, 0.2, 0.5), 20, 1.0))
    b.camera(camera, target, **{"clip_start": 0.01, "lens": 90} | lens)


@pytest.mark.parametrize("thing", [pytest.param("diamond", marks=pytest.mark.core), "drink", "textured"])
def test_gems_and_glass_inside_glass(thing):
    _on_a_checker()
    if thing == "drink":
        shapes.tumbler(
            (0, 0, 3e-4), shapes.glass(), shapes.glass(ior=1.33, absorbs=(0.9, 0.5, 0.1), density=30)
        )
    else:
        material = shapes.glass(ior=2.42)
        shapes.brilliant((0, 0, 3e-4), 0.05, material)
    if thing == "textured":
        tree = material.node_tree
        colors = b.node(tree, "TexChecker", {"Color1": (1, 1, 1), "Color2": GREEN, "Scale": 2})
        b.feed(tree, tree.nodes["Shader"].inputs["Color"], colors.outputs[0])
    assert error_against_cycles(glass_bounces=8) < 0.08


def test_glass_that_stands_in_its_table_is_not_black():
    _on_a_checker()
    block = b.cube(0.08, (0, 0, 0.04), material=glass())
    standing = r.alchemy()["combined"]
    block.location.z -= 1e-3
    assert r.relative_error(standing, r.alchemy()["combined"]) < 0.03


def test_two_mirrors_in_one_place_are_one():
    _on_a_checker()
    b.cube(0.08, (0, 0, 0.05), material=mirror(), rotation_euler=(0, 0, 0.5))
    single = r.alchemy()["combined"]
    b.cube(0.08, (0, 0, 0.05), material=mirror(), rotation_euler=(0, 0, 0.5))
    assert r.relative_error(r.alchemy()["combined"], single) < 0.01


def test_glass_bounces_end_the_ray():
    b.world()
    b.camera((0, -5, 0), (0, 0, 0))
    for y in range(3):
        pane(glass(kind="BsdfRefraction"), (0, y, 0))
    assert [r.alchemy(glass_bounces=n)["combined"][pixel_of((0, 0, 0))][0] > 0.9 for n in (5, 6)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("transparent_glass", [False, True])
@pytest.mark.parametrize("role", ["is_holdout", "is_shadow_catcher"])
def test_a_holdout_or_catcher_behind_glass(scene, role, transparent_glass):
    b.world()
    b.camera((0, -5, 0), (0, 0, 0))
    setattr(sheet(b.matte(RED), 2), role, True)
    b.ball(1, material=glass())
    scene.render.film_transparent, scene.cycles.film_transparent_glass = True, transparent_glass
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=64, bounces=8)["combined"]
    middle = tuple(np.s_[at - 8 : at + 8] for at in pixel_of((0, 0, 0)))
    assert np.abs(ours[middle].mean(axis=(0, 1)) - theirs[middle].mean(axis=(0, 1))).max() < 0.06


@pytest.mark.parametrize("absorbs", [None, (0.3, 0.7, 0.8)])
def test_a_camera_under_water(absorbs):
    b.world()
    b.plane(60, (0, 0, -2), material=rooms.tiled((0.8, 0.8, 0.8), (0.2, 0.2, 0.2), 0.5, 1.0))
    b.ball(0.4, (0, 0, -0.8), material=b.matte(RED) if absorbs is None else glow(RED))
    b.cube(
        1,
        (0, 0, -1.5),
        material=shapes.glass((0.8, 0.9, 1), 1.33, absorbs=absorbs, density=0.3),
        scale=(60, 60, 3),
    )
    b.camera((0, -3, -1), (0, 0, -0.2), lens=24)
    b.resize((240, 180))  # so that the tiles have pixels that converge
    assert error_against_cycles(32) < 0.15


def test_an_eye_has_no_gap_at_the_rim_of_its_cornea():
    b.world((0, 0, 0))
    b.ball(0.012, material=glow((1, 1, 1)))
    b.ball(0.0121, material=shapes.glass(ior=1.38))
    b.camera((0, -0.06, 0), (0, 0, 0), clip_start=0.001)
    assert error_against_cycles() < 0.03


def test_a_surface_that_keeps_only_its_first_layer_shows_what_is_inside(scene):
    b.world((0.6, 0.6, 0.6))
    b.lamp("SUN", (1, -2, 3), energy=2)
    b.camera((0, -5, 0), (0, 0, 0))
    material = b.material(inputs={"Base Color": (0.2, 0.4, 0.9), "Alpha": 0.35})
    tree = material.node_tree
    depth = b.node(tree, "LightPath").outputs["Transparent Depth"]
    inputs = {0: depth, 1: tree.nodes["Shader"].outputs[0], 2: b.node(tree, "BsdfTransparent").outputs[0]}
    b.feed(tree, tree.get_output_node("ALL").inputs[0], b.node(tree, "MixShader", inputs).outputs[0])
    for radius in (1, 1.1, 1.2, 1.3):
        b.ball(radius, material=material)
    b.cube(1, material=b.matte(RED))
    scene.cycles.transparent_max_bounces = 64
    assert error_against_cycles() < 0.03


def test_an_orthographic_mirror_is_the_same_from_any_distance():
    _on_a_checker(type="ORTHO", ortho_scale=0.2, clip_end=1000)
    b.ball(0.05, (0, 0, 0.05), material=b.material(inputs={"Metallic": 1, "Roughness": 0.1}))
    near, camera = r.alchemy()["combined"], b.scene().camera
    camera.location = np.add(camera.location, 20 * np.array(camera.matrix_world)[:3, 2])
    assert r.relative_error(r.alchemy()["combined"], near) < 0.01


@pytest.mark.parametrize("preset", ["Draft", "Default"])
def test_a_lens_casts_a_dark_shadow_and_a_pane_hardly_any(preset):
    b.world((0, 0, 0))
    b.lamp("SUN", (0, 0, 3), energy=np.pi, angle=0.01)
    b.plane(20, material=b.matte((1, 1, 1)))
    b.ball(0.5, (-1, 0, 4), material=glass())
    b.cube(1, (1, 0, 4), material=glass(), scale=(1, 1, 0.02), rotation_euler=(0.5, 0, 0))
    b.camera((0, -3, 3), (0, 0, 0))
    r.use_preset(preset)
    direct = r.alchemy("direct")["direct"][..., 0]
    assert direct[pixel_of((-1.25, 0, 0))] < 0.1
    assert direct[pixel_of((1, 0, 0))] == pytest.approx(0.92, abs=0.03)


def test_a_volume_tints_the_shadow_of_its_glass():
    b.world((0, 0, 0))
    b.lamp("SUN", (0, 0, 3), energy=np.pi)
    b.plane(20, material=b.matte((1, 1, 1)))
    b.cube(1, (0, 0, 4), material=shapes.glass(absorbs=(1, 0.5, 0), density=2))
    b.camera((0, -3, 3), (0, 0, 0))
    found = r.alchemy("direct")["direct"][pixel_of((0, 0, 0))][:3]
    assert found == pytest.approx(0.96**2 * np.exp([0, -1, -2]), abs=0.02)


@pytest.mark.parametrize("kind", ["POINT", "AREA", "SUN"])
def test_a_lamp_shows_through_glass(kind):
    b.world((0, 0, 0))
    b.camera((0, -5, 0), (0, 0, 0))
    pane(glass(), size=4)
    sizes = {"POINT": {"shadow_soft_size": 0.6}, "AREA": {"size": 1}, "SUN": {"angle": 0.2}}
    b.lamp(kind, (0.2, 3, 0), (0, -5, 0), energy=0.05 if kind == "SUN" else 10, **sizes[kind])
    assert error_against_cycles() < 0.1


def test_frosting_on_the_far_side_of_clear_glass_has_no_grain():
    b.world((0, 0, 0))
    b.resize((240, 180))
    b.camera((0, -5, 0), (0, 0, 0))
    material = glass()
    tree = material.node_tree
    roughness = b.node(
        tree, "Math", {0: b.node(tree, "NewGeometry").outputs["Backfacing"], 1: 0.5}, operation="MULTIPLY"
    )
    b.feed(tree, tree.nodes["Shader"].inputs["Roughness"], roughness.outputs[0])
    pane(material, size=6)
    sheet(glow((1, 1, 1)), 4, 1)
    found = r.alchemy(samples=1)["combined"][70:110, 100:140, 0]
    assert np.abs(np.diff(found, 2)).mean() < 0.1 * found.mean()


def test_draft_shows_things_through_tinted_glass():
    b.world()
    b.camera((0, -5, 0), (0, 0, 0))
    sheet(glow(RED), 2, 1.5)
    pane(glass(GREEN), size=3)
    r.use_preset("Draft")
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=32, bounces=8)["combined"]
    assert r.relative_error(blocks(ours), blocks(theirs)) < 0.05


def test_tiles_match_the_whole_frame_with_mirrors_and_glass():
    _on_a_checker(lens=60)
    b.lamp("SUN", (1, -1, 2), angle=0.1)
    b.resize((320, 200))
    shapes.tumbler((0.05, 0, 3e-4), shapes.glass())
    b.ball(0.04, (-0.05, 0, 0.04), material=mirror())
    b.plane(
        0.2,
        (0, 0.1, 0.1),
        material=b.material(inputs={"Metallic": 1, "Roughness": 0.15}),
        rotation_euler=(1.7, 0, 0),
    )
    whole = r.alchemy()["combined"]
    assert r.relative_error(r.alchemy(memory_budget=24)["combined"], whole) < 0.005
