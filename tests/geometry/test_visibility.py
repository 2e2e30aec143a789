"""The switches that hide an object, and what stays of it."""

import bpy
import pytest
from support import pixel_of

from harness import building as b
from harness import rendering as r


@pytest.fixture
def cube(scene):
    b.world()
    b.camera()
    b.plane(20, material=b.matte((0, 1, 0)))
    scene.render.film_transparent = True
    obj = b.cube(material=b.matte((1, 0, 0)))
    collection = bpy.data.collections.new("Props")
    scene.collection.children.link(collection)
    scene.collection.objects.unlink(obj)
    collection.objects.link(obj)
    return obj


def _owner(kind, cube):
    layer = bpy.context.view_layer.layer_collection.children["Props"]
    return {"object": cube, "collection": layer.collection, "layer": layer}[kind]


@pytest.mark.parametrize(
    ("kind", "switch", "value", "seen"),
    [
        ("object", "hide_viewport", True, "cube"),
        ("object", "hide_render", True, "floor"),
        ("object", "visible_camera", False, "floor"),
        ("object", "is_holdout", True, "nothing"),
        ("object", "display_type", "BOUNDS", "cube"),
        ("collection", "hide_viewport", True, "cube"),
        ("collection", "hide_render", True, "floor"),
        ("layer", "exclude", True, "floor"),
        ("layer", "holdout", True, "nothing"),
        ("layer", "indirect_only", True, "floor"),
    ],
)
def test_a_render_obeys_the_switch_as_cycles_does(cube, kind, switch, value, seen):
    setattr(_owner(kind, cube), switch, value)
    for passes in (r.alchemy(), r.cycles(samples=4)):
        red, green, _, alpha = passes["combined"][pixel_of((0, 0, 0.5))]
        assert ("nothing" if alpha == 0 else "cube" if red > green else "floor") == seen


def test_an_instancer_hides_its_instances_from_the_camera(cube):
    cube.users_collection[0].name = "Props"
    bpy.context.view_layer.layer_collection.children["Props"].exclude = True
    holder = b.add(None, instance_type="COLLECTION", instance_collection=bpy.data.collections["Props"])
    assert r.alchemy()["combined"][..., 0].max() > 0.5
    holder.visible_camera = False
    assert r.alchemy()["combined"][..., 0].max() == 0


def test_the_material_override_replaces_every_material(cube):
    b.ball(0.5, (1.5, 0, 0.5))
    bpy.context.view_layer.material_override = b.matte((0, 0, 1))
    assert r.alchemy("diffuse_color")["diffuse_color"].max(axis=(0, 1)) == pytest.approx((0, 0, 1))
