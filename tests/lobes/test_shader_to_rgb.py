"""Shader to RGB sees the light that its shader would get from the lamps and the open world."""

import glassware
import numpy as np
import pytest
from support import FAR, eroded, pixel_of, warnings

from blender_alchemy_ao.data.constants import MOST_STAGES
from harness import baking
from harness import building as b
from harness import rendering as r

LIT, SHADED = (0.9, 0.6, 0.1), (0.1, 0.2, 0.5)


def _seen(tree, kind="BsdfDiffuse", inputs=None):
    return b.node(tree, "ShaderToRGB", {0: b.node(tree, kind, inputs).outputs[0]}).outputs["Color"]


def _is_lit(tree):
    return b.node(tree, "Math", {0: _seen(tree), 1: 0.3}, operation="GREATER_THAN").outputs[0]


def _material(output_of):
    made = b.matte()
    b.show(made, output_of(made.node_tree))
    return made


def _cel():
    return _material(lambda tree: b.node(tree, "MixRGB", {0: _is_lit(tree), 1: SHADED, 2: LIT}).outputs[0])


def _floor_with_a_shadow(material):
    """It lies around the origin, and (1.5, 0, 0) is lit."""
    b.world((0.1, 0.1, 0.1))
    b.lamp("SUN", (0, 0, 3), angle=0, energy=3)
    b.cube(1, (0, 0, 3), visible_camera=False, visible_glossy=False, material=b.matte())
    b.camera((0, -5, 4), (0.5, 0, 0))
    return b.plane(4, material=material)


def _colors(picture, mirrored=1):
    return [picture[pixel_of((x, 0 if mirrored > 0 else 4.2, 0))][:3] for x in (0, 1.5)]


@pytest.mark.core
def test_it_is_what_the_shaders_show_without_ao():
    def two_nodes(tree):
        glossy = _seen(tree, "BsdfAnisotropic", {"Color": (0.2, 0.2, 0.2)})
        return b.node(
            tree, "MixRGB", {0: 1, 1: _seen(tree, inputs={"Color": LIT}), 2: glossy}, blend_type="ADD"
        ).outputs[0]

    def added(tree):
        glossy = b.node(tree, "BsdfAnisotropic", {"Color": (0.2, 0.2, 0.2)}).outputs[0]
        return b.node(
            tree, "AddShader", {0: b.node(tree, "BsdfDiffuse", {"Color": LIT}).outputs[0], 1: glossy}
        ).outputs[0]

    b.hdri("courtyard")
    b.lamp("POINT", (2, -2, 3), energy=300)
    b.camera()
    monkey = b.monkey(material=_material(added), levels=1)
    monkey.alchemy_ao.receive_occlusion = False
    wanted = r.alchemy("depth", **r.PLAIN)
    monkey.active_material = _material(two_nodes)
    assert r.relative_error(r.alchemy()["combined"], wanted["combined"], eroded(wanted["depth"] < FAR)) < 0.03
    assert not warnings()


@pytest.mark.parametrize("view", ["straight", "mirror", "glass"])
def test_a_ramp_shows_the_shadow(view):
    _floor_with_a_shadow(_cel())
    if view == "mirror":
        glassware.sheet(glassware.mirror(), 2.1, 6)
        b.aim(b.scene().camera, (0.5, 4.2, 0))
    if view == "glass":
        glassware.pane(glassware.glass(), (0, -2.5, 2), 3)
    found = _colors(r.alchemy()["combined"], -1 if view == "mirror" else 1)
    assert np.allclose(found, (SHADED, LIT), atol=0.1 if view == "glass" else 0.03)


def test_it_can_decide_the_alpha():
    def catcher(tree):
        ink, clear = (b.node(tree, kind).outputs[0] for kind in ("Emission", "BsdfTransparent"))
        return b.node(tree, "MixShader", {0: _is_lit(tree), 1: ink, 2: clear}).outputs[0]

    _floor_with_a_shadow(_material(catcher))
    assert np.allclose(_colors(r.alchemy()["combined"]), [(1,) * 3, (0.1,) * 3], atol=0.01)


@pytest.mark.parametrize("kind", ["COMBINED", "EMIT"])
def test_in_a_bake(kind):
    image = baking.target_image(32, _floor_with_a_shadow(_cel()))
    baking.alchemy(kind)
    assert np.allclose(baking.pixels_of(image)[16, [16, 28], :3], (SHADED, LIT), atol=0.01)


def test_it_does_not_glow_in_the_dark():
    b.world((0, 0, 0))
    b.camera()
    b.plane(material=b.matte())
    b.cube(material=_material(_seen))
    assert r.alchemy()["combined"][..., :3].max() == 0


def test_one_node_too_many_gives_a_warning():
    def chain(tree):
        color = LIT
        for _ in range(MOST_STAGES + 1):
            color = _seen(tree, inputs={"Color": color})
        return color

    b.world()
    b.camera()
    b.cube(material=_material(chain))
    assert np.allclose(r.alchemy(samples=1)["combined"][pixel_of((0, 0, 0.5))][:3], LIT, atol=0.02)
    assert ["sees no light" in warning for warning in warnings()] == [True]
