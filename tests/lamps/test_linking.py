"""Light linking, shadow linking and ray visibility, against Cycles."""

import bpy
import pytest
from glassware import RED, blocks, error_against_cycles, glass, glow, pane

from harness import building as b
from harness import rendering as r


def _collection(obj, state):
    collection = bpy.data.collections.new("Linked")
    collection.objects.link(obj)
    collection.collection_objects[0].light_linking.link_state = state
    return collection


@pytest.mark.parametrize("state", ["INCLUDE", "EXCLUDE"])
@pytest.mark.parametrize("link", ["receiver_collection", "blocker_collection"])
def test_linking(link, state):
    b.camera()
    b.plane(material=b.matte())
    ball = b.ball(0.7, (1, 0, 1), material=b.matte())
    b.cube(1.2, (-1, 0, 1), material=b.matte())
    b.lamp("SUN", (1, 1, 3), energy=0.3)
    lamp = b.lamp("SUN", (1, 1, 3), energy=3)
    plain = r.alchemy(bounces=0)["combined"]
    setattr(lamp.light_linking, link, _collection(ball, state))
    theirs = r.cycles()["combined"]
    error = r.relative_error(r.alchemy()["combined"], theirs)
    assert error <= min(0.04, 0.5 * r.relative_error(plain, theirs))


@pytest.mark.parametrize("ray", ["camera", "diffuse", "glossy", "transmission"])
def test_the_worlds_ray_visibility(scene, ray):
    b.world((0.5, 0.6, 0.7))
    b.camera((0, -9, 0), (0, 0, 0), type="ORTHO", ortho_scale=7)
    b.ball(1, (-2.4, 0, 0), material=b.matte())
    b.ball(1, (2.4, 0, 0), material=b.material("BsdfAnisotropic", {"Roughness": 0.2}))
    pane(glass(kind="BsdfRefraction"))
    setattr(scene.world.cycles_visibility, ray, False)
    assert error_against_cycles() <= 0.04


@pytest.mark.parametrize("hidden_from", ["visible_camera", "visible_transmission"])
def test_a_thing_shows_only_directly_or_only_through_glass(hidden_from):
    b.world((0.1, 0.1, 0.1))
    b.camera((0, -6, 0), (0, 0, 0))
    pane(glass(), (1, 0, 0))
    b.ball(1, (0, 2, 0), material=glow(RED), **{hidden_from: False})
    assert error_against_cycles() <= 0.08


@pytest.mark.parametrize("roughness", [0, 0.4])
def test_a_lamp_shows_through_glass_unless_it_is_hidden_from_it(roughness):
    b.camera((0, -6, 0), (0, 0, 0))
    pane(glass(roughness=roughness), size=3)
    lamp = b.lamp("AREA", (0, 2, 0), energy=10, size=1.5)
    lamp.visible_glossy = False
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=128, bounces=8)["combined"]
    assert r.relative_error(blocks(ours), blocks(theirs)) <= 0.15
    lamp.visible_transmission = False
    assert r.alchemy()["combined"][..., :3].max() < 0.01 * ours[..., :3].max()
