"""Colours that come from physics, in each of Blender 5's working spaces."""

import bpy
import numpy as np
import pytest
from node_cases import A, Case, modes
from node_stage import add_case, color_error, paint, stage
from support import needs

from harness import building as b
from harness import rendering as r

pytestmark = [needs(5, 0), pytest.mark.core]


@pytest.fixture(autouse=True)
def acescg(scene):
    bpy.ops.wm.set_working_color_space(working_space="ACEScg", convert_colors=False)


@pytest.mark.parametrize(
    "case",
    [
        Case("Blackbody", 0, {0: 2000}),
        Case("Wavelength", 0, {0: 560}),
        Case("RGBToBW", 0, {0: A}),
        Case("Math", 0, {0: A, 1: 0}),
    ],
    ids=lambda case: case.kind,
)
def test_a_node(case):
    _, material = stage()
    paint(material, add_case(material.node_tree, case))
    assert color_error() <= 0.02


@pytest.mark.parametrize("interpolation", ["Linear", "Closest"])
def test_an_srgb_image(interpolation):
    _, material = stage()
    image = b.image(np.random.default_rng(0).random((4, 4, 4)) ** (1, 1, 1, 0), is_float=False)
    paint(
        material, b.node(material.node_tree, "TexImage", image=image, interpolation=interpolation).outputs[0]
    )
    assert color_error() <= 0.03


def test_a_lamps_temperature():
    b.plane(material=b.matte())
    b.camera((0, 0, 5), (0, 0, 0))
    b.lamp("SUN", (0, 0, 1), use_temperature=True, temperature=2200)
    assert r.relative_error(r.alchemy(samples=1)["combined"], r.cycles(samples=4)["combined"]) <= 0.02


@pytest.mark.parametrize("kind", modes("TexSky", "sky_type"))
def test_a_sky(kind):
    tree = b.world().node_tree
    sky = b.node(
        tree, "TexSky", sky_type=kind, sun_elevation=0.6, sun_disc=False, sun_direction=(0, 0.8, 0.6)
    )
    b.feed(tree, tree.nodes["Background"].inputs["Color"], sky.outputs[0])
    b.resize((32, 24))
    b.camera((0, 0, 0), (1, 0, 1))
    ours, theirs = r.alchemy(samples=1)["combined"], r.cycles(samples=1)["combined"]
    assert r.relative_error(ours, theirs) <= 0.08
