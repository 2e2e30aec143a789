"""The coat's own lobe, and the Specular BSDF."""

import pytest
from glassware import RED, error_against_cycles

from harness import building as b
from harness import rendering as r

COATS = {
    "car paint": {"Metallic": 1, "Roughness": 0.5},
    "tinted": {"Roughness": 0.7, "Coat Tint": (1, 0.6, 0.3), "Base Color": (0.8, 0.8, 0.8)},
    "rough": {"Roughness": 0.1, "Coat Roughness": 0.4, "Coat IOR": 1.8},
}


@pytest.mark.parametrize("light", ["world", "lamp"])
@pytest.mark.parametrize("inputs", COATS.values(), ids=COATS)
def test_a_coat_is_a_lobe_of_its_own(scene, inputs, light):
    b.camera((0, -3.5, 0), (0, 0, 0))
    b.hdri("courtyard") if light == "world" else b.lamp("AREA", (2, -3, 3), energy=200, size=2)
    scene.render.film_transparent = True
    b.ball(material=b.material(inputs={"Coat Weight": 1, "Base Color": (0.3, 0.02, 0.02)} | inputs))
    error = error_against_cycles()
    assert error <= 0.08


@pytest.mark.plain_product
def test_the_specular_bsdf_is_the_principled_one_in_other_terms(scene):
    """Cycles lacks this node."""
    b.camera((0, -3.5, 0), (0, 0, 0))
    b.hdri("courtyard")
    scene.render.film_transparent = True
    shared = {"Roughness": 0.4}
    own = {"Base Color": (0, 0, 0), "Specular": RED, "Clear Coat": 1, "Clear Coat Roughness": 0.1}
    ball = b.ball(material=b.material("EeveeSpecular", shared | own | {"Transparency": 0.25}))
    ours = r.alchemy()["combined"]
    same = {"Base Color": RED, "Metallic": 1, "Coat Weight": 1, "Coat Roughness": 0.1, "Alpha": 0.75}
    ball.data.materials[0] = b.material(inputs=shared | same)
    assert r.relative_error(ours, r.alchemy()["combined"]) < 0.01
