"""The ray-traced estimator, the Bevel node, and the grain of the others."""

import numpy as np
import pytest
from support import corner_scene, warnings

from harness import building as b
from harness import rendering as r
from harness import scenes


def test_it_sees_what_is_hidden_and_off_screen(scene):
    b.world()
    b.plane(20)
    b.cube(1, (0, 0, 0.8), visible_camera=False)
    b.rod(0.01, 4, (0.9, 0, 0.1), rotation_euler=(np.pi / 2, 0, 0))
    b.camera((0, -2, 2), (0, 0, 0))
    b.resize((192, 144))
    ours = r.alchemy("ao", estimator="RAY_TRACED", samples=16)["ao"]
    theirs = r.cycles("ao", samples=256)["ao"]
    assert theirs.min() < 0.4
    assert r.rms(ours, theirs) < 0.025


def test_past_the_ray_budget_alchemy_stands_in():
    corner_scene()
    b.ball(0.3, (1, -1, 0.3), 200)
    alchemy = r.alchemy("ao", **r.PLAIN)["ao"]
    assert np.array_equal(r.alchemy("ao", estimator="RAY_TRACED", ray_budget=1)["ao"], alchemy)
    assert "ray_budget" in warnings()[0]


@pytest.mark.parametrize("shape", ["ridges", "creases", "two shells"])
def test_the_bevel_node_rounds_as_cycles_does(shape):
    material = b.matte()
    tree = material.node_tree
    b.feed(tree, tree.nodes["Shader"].inputs["Normal"], b.node(tree, "Bevel", {"Radius": 0.3}).outputs[0])
    if shape == "creases":
        b.menger_sponge(1, 2, (0, 0, 0), material=material)
    else:
        b.cube(2, (0, 0, 0), material=material)
    if shape == "two shells":
        b.cube(1, (0.6, -0.6, 0.8), material=material)  # another object, so no crease between them is rounded
    b.camera((3, -4, 3), (0, 0, 0))
    b.resize((192, 144))
    ours, theirs = r.alchemy("normal")["normal"], r.cycles("normal", samples=64)["normal"]
    assert not warnings()
    tree.nodes["Bevel"].inputs["Radius"].default_value = 0
    assert r.rms(ours, theirs) < 0.4 * r.rms(r.alchemy("normal")["normal"], theirs)


@pytest.mark.parametrize("estimator", ["ALCHEMY", "HORIZON"])
def test_the_grain_is_about_half_that_of_the_published_pattern(estimator):
    scenes.interior((384, 216))
    b.assign(b.scene().alchemy_ao, estimator=estimator, debug_view="AO", **r.PLAIN)
    b.scene().render.filter_size = 0.01
    usual, single = r.alchemy("ao")["ao"], r.alchemy("ao", samples=1)["ao"]
    converged = r.alchemy("ao", samples=48, shading_interval=1)["ao"]
    assert r.rms(usual, converged) < 0.55 * r.rms(single, converged)
    assert usual.mean() == pytest.approx(converged.mean(), abs=0.002)
