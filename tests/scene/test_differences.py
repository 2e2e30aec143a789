"""Every setting is honoured, does not matter, or gives one warning."""

from functools import reduce

import bpy
import pytest
import sorted_properties
from node_stage import normal_error, stage
from scene_reading import instanced, read, read_in_render
from support import warnings

from blender_alchemy_ao.scene import ignored_settings
from harness import building as b
from harness import rendering as r

GROUPS = (
    "scene.render", "scene.cycles", "scene.cycles_curves", "layer.cycles", "world.cycles",
    "world.cycles_visibility", "world.mist_settings", "world.light_settings", "camera.dof", "camera.stereo",
    "object.cycles", "object.light_linking", "light.cycles", "material.cycles",
)  # fmt: skip
RULES = {
    "scene": ignored_settings.SCENE,
    "layer": ignored_settings.VIEW_LAYER,
    "world": ignored_settings.WORLD,
    "camera": ignored_settings.CAMERA,
    "object": ignored_settings.OBJECT,
    "lamp": ignored_settings.LAMP,
}


def _owners():
    material, lamp = b.matte(), b.lamp("AREA", (0, 0, 3))
    return {
        "scene": b.scene(), "layer": b.scene().view_layers[0], "world": b.world(), "camera": b.camera().data,
        "object": b.cube(material=material), "material": material, "lamp": lamp, "light": lamp.data,
    }  # fmt: skip


def _settings(owner, path):
    shared = bpy.types.ID if isinstance(owner, bpy.types.ID) else bpy.types.PropertyGroup
    for item in owner.bl_rna.properties:
        if item.identifier in shared.bl_rna.properties or item.identifier.startswith(
            ("animation_data", "alchemy_ao")
        ):
            continue
        if (full := f"{path}.{item.identifier}") in GROUPS:
            yield from _settings(getattr(owner, item.identifier), full)
        elif not item.is_readonly or item.type in ("POINTER", "COLLECTION"):
            yield full


def _sorted():
    tables = [value for name, value in vars(sorted_properties).items() if name.isupper()]
    return [f"{path}.{name}" for table in tables for path, names in table.items() for name in names.split()]


@pytest.mark.core
def test_every_property_is_sorted():
    owners = [(path, owner) for path, owner in _owners().items() if path != "lamp"]
    owners += [("light", b.lamp(kind, (0, 0, 1)).data) for kind in ("SUN", "POINT", "SPOT")]
    found = {setting for path, owner in owners for setting in _settings(owner, path)}
    warned = {
        f"{path}.{rule.path}".replace("lamp.data", "light") for path, rules in RULES.items() for rule in rules
    }
    assert len(found) > 500
    assert sorted(found - warned - set(_sorted())) == []
    assert sorted(warned & set(_sorted())) == []
    assert len(set(_sorted())) == len(_sorted())


def _warnings():
    return read_in_render(lambda sync, _, depsgraph: sync.read(depsgraph)).warnings


@pytest.mark.core
def test_new_data_and_the_startup_file_give_no_warning():
    _owners()
    assert not _warnings()
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    assert not _warnings()


def _change(holder, name):
    item, value = holder.bl_rna.properties[name], getattr(holder, name)
    if item.type == "COLLECTION":
        value.add()
    elif item.type == "POINTER":
        setattr(holder, name, bpy.data.collections.new("Links"))
    elif item.type == "ENUM":
        setattr(holder, name, next(e.identifier for e in item.enum_items if e.identifier != value))
    else:
        setattr(holder, name, {"BOOLEAN": not value, "INT": 1, "FLOAT": 0.25}[item.type])


@pytest.mark.parametrize(
    ("kind", "rule"),
    [pytest.param(kind, rule, id=f"{kind}.{rule.path}") for kind, rules in RULES.items() for rule in rules],
)
def test_an_ignored_value_gives_one_warning_that_names_its_owner(kind, rule, scene):
    owner = _owners()[kind]
    *groups, name = rule.path.split(".")
    holder = reduce(getattr, groups, owner)
    if not hasattr(holder, name):
        pytest.skip("not in this version")
    if not rule.applies(scene):
        b.assign(scene.render, use_motion_blur=True, use_multiview=True)
        if hasattr(scene.cycles, "feature_set"):
            scene.cycles.feature_set = "EXPERIMENTAL"
    if not rule.applies(scene) and kind == "camera":
        owner.type = "PANO"
    before = _warnings()
    _change(holder, name)
    holder.id_data.update_tag()
    (warning,) = (text for text in _warnings() if text not in before)
    assert f'"{owner.name}": {rule.message}' in warning
    assert (warning in read().warnings) != rule.final_only


def test_many_objects_share_one_warning_and_it_reaches_the_log(capfd):
    b.camera()
    for index in range(3):
        b.cube(name=f"Box {index}").cycles.shadow_terminator_offset = 0.2
    instanced(b.ball()).cycles.shadow_terminator_offset = 0.2
    r.alchemy(samples=1)
    (warning,) = warnings()
    assert warning.startswith('Object "Ball" and 3 more')
    assert warning in capfd.readouterr().err


def test_a_materials_setting_warns_only_where_its_tree_makes_it_matter():
    b.camera()
    material = b.cube(material=b.material()).active_material
    _change(material, "use_transparent_shadow")
    assert not _warnings()
    tree = material.node_tree
    tree.nodes["Shader"].inputs["Alpha"].default_value = 0.5
    (warning,) = _warnings()
    assert material.name in warning


@pytest.mark.parametrize("switch", ["use_solid", "use_strand", "use_sky"])
def test_the_view_layers_filters(switch, scene):
    b.world((0.2, 0.3, 0.4))
    b.camera((0, -5, 0), (0, 0, 0))
    b.ball(0.7, (-1, 0, 0), material=b.material("Emission"))
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([2])
    hair.attributes["position"].data.foreach_set("vector", (1, 0, -2, 1, 0, 2))
    hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", (0.4, 0.4))
    b.add(hair, material=b.material("Emission"))
    setattr(scene.view_layers[0], switch, False)
    assert r.relative_error(r.alchemy()["combined"], r.cycles()["combined"]) <= 0.04


def test_bump_map_correction_can_be_turned_off():
    _, material = stage()
    tree = material.node_tree
    away = b.node(tree, "NormalMap", {"Color": (0.5, 0.85, 0.85, 1)}, space="WORLD").outputs[0]
    b.show(material, b.node(tree, "BsdfAnisotropic", {"Normal": away}).outputs[0])
    material.cycles.use_bump_map_correction = False
    assert normal_error() <= 0.04
