"""Lamps whose nodes make their colour vary, against Cycles."""

import bpy
import glassware
import numpy as np
import pytest
from support import warnings

from harness import baking
from harness import building as b
from harness import rendering as r

LIMIT = 0.15
LAMPS = {
    "SPOT": {"energy": 200, "spot_size": 1.2, "shadow_soft_size": 0.02},
    "POINT": {"energy": 100, "shadow_soft_size": 0},
    "AREA": {"energy": 30, "size": 2.5, "spread": 0.3},
    "SUN": {"energy": 2},
}


def _lamp(kind):
    """Returns its tree and its Emission node."""
    b.world((0, 0, 0))
    b.camera((0, -5, 5), (0, 0, 0))
    lamp = b.lamp(kind, (0.5, 0.3, 3), **LAMPS[kind])
    if bpy.app.version < (5, 1, 0):
        lamp.data.use_nodes = True
    return lamp.data.node_tree, lamp.data.node_tree.nodes["Emission"]


def _slide(tree, emission, node="TexCoord", output="Normal"):
    pixels = np.ones((3, 3, 4))
    pixels[..., :3] = np.random.default_rng(3).random((3, 3, 3)) ** 3
    image = b.node(
        tree,
        "TexImage",
        {0: b.node(tree, node).outputs[output]},
        image=b.image(pixels),
        interpolation="Closest",
    )
    b.feed(tree, emission.inputs["Color"], image.outputs[0])


def _assert_matches_cycles():
    assert glassware.error_against_cycles(128) < LIMIT
    assert not warnings()


@pytest.mark.parametrize(
    ("kind", "node", "output"),
    [
        pytest.param("SPOT", "TexCoord", "Normal", marks=pytest.mark.core),
        ("SPOT", "TexCoord", "UV"),
        ("POINT", "NewGeometry", "Incoming"),
        ("POINT", "NewGeometry", "Parametric"),
        ("AREA", "TexCoord", "UV"),
        ("AREA", "TexCoord", "Generated"),
        ("AREA", "NewGeometry", "Position"),
        ("SUN", "NewGeometry", "Incoming"),
    ],
)
def test_an_image(kind, node, output):
    _slide(*_lamp(kind), node, output)
    b.plane(material=b.matte())
    _assert_matches_cycles()


@pytest.mark.parametrize(("output", "smooth"), [("Quadratic", 20), ("Linear", 0), ("Constant", 5)])
def test_light_falloff(output, smooth):
    tree, emission = _lamp("POINT")
    b.feed(
        tree,
        emission.inputs["Strength"],
        b.node(tree, "LightFalloff", {"Strength": 1, "Smooth": smooth}).outputs[output],
    )
    b.plane(material=b.matte())
    _assert_matches_cycles()


@pytest.mark.parametrize("view", ["mirror", "glass"])
def test_by_way_of(view):
    _slide(*_lamp("SPOT"))
    b.plane(material=b.matte())
    if view == "mirror":
        glassware.sheet(glassware.mirror(), 2.5, 8)
        b.aim(b.scene().camera, (0, 5, 0))
    else:
        glassware.pane(glassware.glass(), (0, -3, 3), 5)
    _assert_matches_cycles()


def test_in_a_bake():
    _slide(*_lamp("SPOT"))
    ours, theirs = baking.both(baking.target_image(64, b.plane(4, material=b.matte())), "COMBINED", 32)
    assert r.relative_error(ours, theirs) < LIMIT
