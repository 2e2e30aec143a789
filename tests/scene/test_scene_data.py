"""What the passes are told about a scene."""

import pytest
from scene_reading import instanced, read

from harness import building as b
from harness import rendering as r


@pytest.mark.parametrize("on_instancer", [False, True])
@pytest.mark.parametrize(
    ("switch", "field", "value"),
    [
        ("visible_diffuse", "diffuse_visible", False),
        ("visible_glossy", "glossy_visible", False),
        ("visible_transmission", "transmission_visible", False),
        ("is_shadow_catcher", "is_shadow_catcher", True),
    ],
)
def test_an_objects_switches_reach_its_look(switch, field, value, on_instancer):
    owner = instanced(b.cube()) if on_instancer else b.cube()
    before = read().groups[0].batch_key
    setattr(owner, switch, value)
    after = read().groups[0].batch_key
    assert [name for name in before._fields[1:] if getattr(before, name) != getattr(after, name)] == [field]
    assert getattr(after, field) == value


def test_the_worlds_and_a_lamps_ray_visibility():
    b.assign(b.world().cycles_visibility, camera=False, glossy=False)
    b.lamp("POINT", (0, 0, 1)).visible_transmission = False
    data = read()
    assert data.world_visibility == (False, True, False, True)
    assert not data.lamps[0].transmission


def test_a_portal_gives_no_light():
    b.plane(material=b.matte())
    b.world((0.2, 0.2, 0.2))
    b.camera((0, 0, 5), (0, 0, 0))
    b.lamp("AREA", (0, 0, 1), energy=100).data.cycles.is_portal = True
    assert r.relative_error(r.alchemy()["combined"], r.cycles(samples=512)["combined"]) <= 0.08
    assert not read().lamps
