"""True displacement, against Cycles."""

import glassware
import pytest
from support import geometry_match, warnings

from blender_alchemy_ao.counters import work
from harness import baking
from harness import building as b
from harness import rendering as r


def _displaced_ball(method, kind="Displacement", space="OBJECT", segments=96):
    material = b.assign(b.matte(), displacement_method=method)
    tree = material.node_tree
    noise = b.node(tree, "TexNoise", {0: b.node(tree, "TexCoord").outputs["Object"], "Scale": 2, "Detail": 0})
    node = b.node(
        tree, kind, {0: noise.outputs[kind != "Displacement"], "Midlevel": 0.4, "Scale": 0.6}, space=space
    )
    b.feed(tree, tree.get_output_node("ALL").inputs["Displacement"], node.outputs[0])
    b.camera((0, -5, 2.5), (0, 0, 1))
    return b.ball(
        1, (0, 0, 1.2), segments, material=material, scale=(1, 1.1, 0.9), rotation_euler=(0.3, 0, 1)
    )


@pytest.mark.parametrize(
    ("kind", "space"),
    [
        pytest.param("Displacement", "OBJECT", marks=pytest.mark.core),
        ("Displacement", "WORLD"),
        ("VectorDisplacement", "OBJECT"),
        ("VectorDisplacement", "TANGENT"),
    ],
)
def test_the_shape_is_that_of_cycles(kind, space):
    _displaced_ball("DISPLACEMENT", kind, space)
    assert geometry_match()[0] > 0.95
    assert not warnings()


def test_flat_faces_stay_flat_and_joined():
    _displaced_ball("DISPLACEMENT", segments=12).data.shade_flat()
    assert geometry_match()[0] > 0.95


@pytest.mark.parametrize("method", ["DISPLACEMENT", "BOTH"])
def test_shadows_and_mirrors_see_it(method):
    _displaced_ball(method)
    b.world((0.2, 0.2, 0.2))
    b.lamp("SUN", (2, -1, 2), energy=3)
    b.plane(material=b.matte())
    b.assign(glassware.sheet(glassware.mirror(), 2, 8), rotation_euler=(1.57, 0, -0.4), visible_diffuse=False)
    assert glassware.error_against_cycles() < 0.05


def test_it_is_done_once_for_a_still_mesh():
    _displaced_ball("DISPLACEMENT", segments=24)
    r.alchemy(samples=1)
    b.scene().camera.location.x += 1
    r.alchemy()
    assert work["displacements"] == 1


def test_a_bake_says_that_its_target_is_not_displaced(capfd):
    baking.target_image(16, _displaced_ball("DISPLACEMENT", segments=12))
    baking.alchemy("AO")
    assert "true Displacement" in "".join([*capfd.readouterr(), *warnings()])
