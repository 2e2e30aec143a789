"""Partial alpha and the Transparent BSDF."""

import numpy as np
import pytest
from glassware import GREEN, RED, error_against_cycles, glow, sheet
from support import corner_scene, pixel_of

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.passes.transparency.layers import MOST_LAYERS
from harness import building as b
from harness import rendering as r


@pytest.fixture(autouse=True)
def camera(scene):
    b.camera((0, -5, 0), (0, 0, 0))


@pytest.mark.core
def test_partial_alpha_has_no_grain():
    b.world((0.8, 0.8, 0.8))
    sheet(b.material(inputs={"Alpha": 0.37, "Base Color": RED}))
    deviation = r.alchemy()["combined"].std(axis=(0, 1)).max()
    assert deviation <= 0.005
    assert error_against_cycles() <= 0.02


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
@pytest.mark.parametrize("samples", [1, 8])
def test_layers_blend_exactly_in_any_order(scene, order, samples):
    scene.render.film_transparent = True
    for channel in order:
        sheet(glow(np.eye(3)[channel].tolist(), 0.4), y=channel)
    picture = r.alchemy(samples=samples)["combined"]
    assert np.abs(picture - (0.4, 0.4 * 0.6, 0.4 * 0.6**2, 1 - 0.6**3)).max() < 1e-3


def test_more_layers_than_are_peeled_keep_their_mean():
    b.world((0, 0, 0))
    haze, count = glow((1, 1, 1), 0.05), MOST_LAYERS + 8
    for index in range(count):
        sheet(haze, y=0.2 * index)
    assert r.alchemy()["combined"][..., 0].mean() == pytest.approx(1 - 0.95**count, abs=0.01)


@pytest.mark.parametrize("film", [False, True])
def test_the_transparent_bsdf_tints(scene, film):
    b.world((0.7, 0.7, 0.9))
    scene.render.film_transparent = film
    b.ball(0.7, (0, 2, 0), material=glow((1, 1, 0.5)))
    sheet(b.material("BsdfTransparent", {"Color": GREEN}), size=2)
    assert np.abs(r.alchemy()["combined"] - r.cycles(samples=32)["combined"]).mean() < 0.003


def test_emission_added_to_a_transparent_shader_hides_nothing():
    b.world((0.5, 0.5, 0.5))
    flame = b.material("Emission", {"Color": (0.5, 0.2, 0)})
    tree = flame.node_tree
    inputs = {0: tree.nodes["Shader"].outputs[0], 1: b.node(tree, "BsdfTransparent").outputs[0]}
    b.show(flame, b.node(tree, "AddShader", inputs).outputs[0])
    sheet(flame)
    assert np.abs(r.alchemy()["combined"] - (1, 0.7, 0.5, 1)).max() < 0.003


@pytest.mark.parametrize("kind", ["SUN", "POINT", "AREA"])
def test_shadows_are_tinted_and_even(kind):
    b.camera((0, 0, 6), (0, 0, 0))
    b.plane(20, material=b.matte())
    b.plane(1, (0, 0, 1), material=b.material("BsdfTransparent", {"Color": GREEN}), visible_camera=False)
    b.lamp(kind, (0, 0, 4), energy=3 if kind == "SUN" else 100)
    ours, theirs = r.alchemy(bounces=0)["combined"], r.cycles()["combined"]
    centre = ours[pixel_of((0, 0, 0))][:3]
    assert centre / centre[1] == pytest.approx(np.divide(GREEN, GREEN[1]), rel=0.01)
    assert r.relative_error(ours, theirs) <= 0.02


def test_a_nearly_opaque_thing_gives_and_takes_ao(scene):
    corner_scene()
    opaque = r.alchemy("ao")["ao"]
    scene.objects["Cube"].data.materials[0] = b.material(inputs={"Alpha": 0.98})
    assert np.abs(r.alchemy("ao")["ao"] - opaque).mean() < 0.1 * (1 - opaque).mean()


@pytest.mark.parametrize("cut_out", [False, True])
def test_opaque_scenes_and_cut_outs_draw_no_layers(scene, cut_out):
    corner_scene()
    if cut_out:
        holed = scene.objects["Cube"].data.materials[0] = b.material()
        tree = holed.node_tree
        b.feed(tree, tree.nodes["Shader"].inputs["Alpha"], b.node(tree, "TexChecker").outputs["Fac"])
    r.alchemy()
    assert work["layers"] == 0
    scene.objects["Ball"].data.materials[0] = glow(RED, 0.5)
    r.alchemy(samples=1)
    assert work["layers"] == 2
