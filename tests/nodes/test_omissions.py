"""What a node leaves out gives a warning where Cycles' picture would show it, and none where it would not."""

from typing import NamedTuple

import bpy
import numpy as np
import pytest
from support import FAR, eroded, warnings

from harness import building as b
from harness import rendering as r

BLACK = (0, 0, 0)
TOLERANCE = 0.04  # that docs/nodes.md gives for the exact nodes


class Change(NamedTuple):
    """A name in lower case is a property, and any other an input."""

    kind: str
    start: dict
    change: dict
    word: str = ""  # that the warning has, if there is one


P = "BsdfPrincipled"
METAL, GLASS = {"Metallic": 1}, {"Transmission Weight": 1}
CHANGES = [
    Change(P, GLASS, {"Transmission Dispersion Scale": 1}, "Dispersion"),
    Change(P, {}, {"Transmission Dispersion Scale": 1}),
    Change(P, METAL, {"Specular Tint": BLACK}, "Specular Tint"),
    Change(P, METAL, {"Specular Tint": (0.7, 0.7, 0.7)}),
    Change(P, METAL | {"Roughness": 0.8}, {"distribution": "GGX"}, "Distribution"),
    Change(P, METAL | {"Roughness": 0.35}, {"distribution": "GGX"}),
    Change(P, {"Roughness": 0.8}, {"distribution": "GGX"}),
    Change("BsdfAnisotropic", {}, {"distribution": "BECKMANN"}, "Distribution"),
    Change("BsdfAnisotropic", {"Roughness": 0}, {"distribution": "BECKMANN"}),
    Change("BsdfMetallic", {}, {"Edge Tint": BLACK}, "Edge Tint"),
    Change("BsdfMetallic", {"fresnel_type": "PHYSICAL_CONDUCTOR"}, {"Edge Tint": BLACK}),
    Change("BsdfGlass", {"Roughness": 0.5}, {"Anisotropy": 0.8}, "Anisotropy"),
    Change("BsdfGlass", {"Roughness": 0.5}, {"distribution": "BECKMANN"}, "Distribution"),
    Change("BsdfGlass", {"Roughness": 0}, {"distribution": "BECKMANN"}),
    Change("BsdfRefraction", {"Roughness": 0.5, "distribution": "GGX"}, {"distribution": "BECKMANN"}, "GGX"),
    Change("BsdfSheen", {}, {"distribution": "ASHIKHMIN"}, "Distribution"),
    Change("BsdfHairPrincipled", {"model": "CHIANG"}, {"model": "HUANG"}, "Huang"),
]


def _socket(node, identifier):
    return next((socket for socket in node.inputs if socket.identifier == identifier), None)


def _set(node, values):
    for name, value in values.items():
        if name.islower():
            setattr(node, name, value)
        elif socket := _socket(node, name):
            b.feed(node.id_data, socket, value)
        else:
            pytest.skip("not in this version")


def _ball(kind=P, values=None):
    """Returns its material's tree and shader."""
    if not hasattr(bpy.types, f"ShaderNode{kind}"):
        pytest.skip("not in this version")
    b.resize((24, 24))
    b.world((0.2, 0.2, 0.2))
    b.lamp("SUN", (2, -1, 2), angle=0.6, energy=3)
    b.camera((0, -3, 0), (0, 0, 0))
    tree = b.ball(1, segments=16, material=b.material(kind, name="Skin")).active_material.node_tree
    _set(tree.nodes["Shader"], values or {})
    return tree, tree.nodes["Shader"]


def _lamp_tree(kind, **values):
    light = b.lamp(kind, (0, -4, 0), **values).data
    if bpy.app.version < (5, 1, 0):
        light.use_nodes = True
    return light.node_tree


def _warnings():
    r.alchemy(samples=1)
    return warnings()


def _assert_warns(*words):
    (warning,) = _warnings()
    assert all(word in warning for word in words), warning


def _show(tree, socket):
    b.feed(tree, tree.get_output_node("ALL").inputs["Surface"], socket)


@pytest.mark.parametrize("case", CHANGES, ids=lambda case: "-".join((case.kind, *case.start, *case.change)))
def test_a_change_warns_if_cycles_shows_it(case):
    _, shader = _ball(case.kind, case.start)
    assert not _warnings()
    before = r.cycles(samples=256, bounces=4)["combined"]
    _set(shader, case.change)
    difference = r.relative_error(r.cycles(samples=256, bounces=4)["combined"], before)
    if case.word:
        assert difference > 0
        _assert_warns('Material "Skin"', 'node "Shader"', case.word)
    else:
        assert difference < TOLERANCE
        assert not _warnings()


def test_a_physical_conductor_is_close_to_cycles_without_a_warning():
    _ball("BsdfMetallic", {"fresnel_type": "PHYSICAL_CONDUCTOR"})
    b.scene().objects["Lamp"].hide_render = True
    ours = r.alchemy("depth")
    assert not warnings()
    theirs = r.cycles(samples=256, bounces=1)["combined"]
    # The limit of the other shaders, in test_materials.py.
    assert r.relative_error(ours["combined"], theirs, eroded(ours["depth"] < FAR)) <= 0.06


def _omitted(tree):
    return b.node(tree, "UVAlongStroke", name="Edge").outputs[0]


def test_a_node_warns_once_however_often_it_is_used():
    tree, shader = _ball()
    _set(shader, dict.fromkeys(("Normal", "Base Color"), _omitted(tree)))
    assert ['"Edge"' in warning for warning in _warnings()] == [True]


@pytest.mark.parametrize("owner", ["SUN", "surface", "world"])
@pytest.mark.parametrize(("output", "smooth"), [("Quadratic", 0), ("Quadratic", 5), ("Constant", 0)])
def test_light_falloff_warns_if_cycles_shows_it(owner, output, smooth):
    if (owner, smooth) == ("SUN", 5) and bpy.app.version < (4, 5, 0):
        pytest.skip("warns, though this Cycles smooths only the world")
    tree, _ = _ball("Emission" if owner == "surface" else "BsdfDiffuse")
    if owner != "surface":
        tree = b.scene().world.node_tree if owner == "world" else _lamp_tree(owner)
    emitter = next(node for node in tree.nodes if node.type in ("EMISSION", "BACKGROUND"))
    _set(emitter, {"Strength": 10})
    before = r.cycles()["combined"]
    falloff = b.node(tree, "LightFalloff", {"Strength": 10, "Smooth": smooth}, name="Fade")
    _set(emitter, {"Strength": falloff.outputs[output]})
    shows = r.relative_error(r.cycles()["combined"], before) > TOLERANCE
    assert ['"Fade"' in warning for warning in _warnings()] == [True] * shows


def _through_mix_shader(tree, shader, weight):
    other = b.node(tree, "BsdfDiffuse", {"Normal": _omitted(tree)}).outputs[0]
    _show(tree, b.node(tree, "MixShader", {0: weight, 1: shader.outputs[0], 2: other}).outputs[0])


def _through_mix_shader_s_first(tree, shader, weight):
    unsupported = b.node(tree, "BsdfRayPortal").outputs[0]
    _show(tree, b.node(tree, "MixShader", {0: 1 - weight, 1: unsupported, 2: shader.outputs[0]}).outputs[0])


def _through_mix(tree, shader, weight):
    mix = b.node(tree, "Mix", {0: weight, "B_Color": b.node(tree, "TexImage").outputs[0]}, data_type="RGBA")
    _set(shader, {"Base Color": mix.outputs[2]})


def _through_legacy_mix(tree, shader, weight):
    _set(shader, {"Base Color": b.node(tree, "MixRGB", {0: 1 - weight, 1: _omitted(tree)}).outputs[0]})


def _through_a_product(tree, shader, weight):
    product = b.node(tree, "Math", {0: _omitted(tree), 1: weight}, operation="MULTIPLY")
    _set(shader, {"Roughness": product.outputs[0]})


def _through_emission(tree, shader, weight):
    _set(shader, {"Emission Color": _omitted(tree), "Emission Strength": weight})


def _through_a_bump(tree, shader, weight):
    _set(shader, {"Normal": b.node(tree, "Bump", {"Height": _omitted(tree), "Strength": weight}).outputs[0]})


def _through_a_value_node(tree, shader, weight):
    value = b.assign(b.node(tree, "Value").outputs[0], default_value=weight)
    _set(shader, {"Metallic": b.node(tree, "NodeReroute", {0: value}).outputs[0], "Specular Tint": BLACK})


@pytest.mark.parametrize(
    "connect", [value for name, value in list(vars().items()) if name.startswith("_through")]
)
def test_what_has_no_weight_gives_no_warning(connect):
    tree, shader = _ball()
    connect(tree, shader, 0)
    assert not _warnings()
    connect(tree, shader, 0.5)
    assert _warnings()
    assert all('Material "Skin"' in warning and 'node "' in warning for warning in warnings())


def test_a_group_s_input_decides_and_the_warning_names_the_group():
    tree, _ = _ball()
    group = bpy.data.node_groups.new("Wax", "ShaderNodeTree")
    group.interface.new_socket("Amount", socket_type="NodeSocketFloat")
    group.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketShader")
    inner = b.node(
        group,
        P,
        {"Metallic": b.node(group, "NodeGroupInput").outputs[0], "Specular Tint": BLACK},
        name="Inner",
    )
    b.node(group, "NodeGroupOutput", {0: inner.outputs[0]})
    used = b.node(tree, "Group", {0: 0.0}, node_tree=group)
    _show(tree, used.outputs[0])
    assert not _warnings()
    b.feed(tree, used.inputs[0], b.node(tree, "TexNoise").outputs[0])
    _assert_warns("Skin", 'node "Inner" in group "Wax"', "Specular Tint")


def test_parametric_warns_only_on_hair():
    tree, shader = _ball()
    _set(shader, {"Base Color": b.node(tree, "NewGeometry", name="Place").outputs["Parametric"]})
    assert not _warnings()
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([3])
    hair.attributes["position"].data.foreach_set("vector", np.linspace((0, -2, -1), (0, -2, 1), 3).ravel())
    b.add(hair, material=bpy.data.materials["Skin"])
    _assert_warns("Skin", "Place", "Parametric")


def test_a_gltf_import_with_the_usual_maps_is_quiet(tmp_path):
    tree, shader = _ball()
    image = b.image(np.random.default_rng(0).random((4, 4, 4)), is_float=False)
    color, alpha = b.node(tree, "TexImage", image=image).outputs
    channels = b.node(tree, "SeparateColor", {0: color}).outputs
    _set(shader, {"Base Color": color, "Alpha": alpha, "Roughness": channels[1], "Metallic": channels[2]})
    _set(shader, {"Normal": b.node(tree, "NormalMap", {"Color": color}).outputs[0], "Coat Weight": 0.5})
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "ball.glb"))
    bpy.data.objects.remove(b.scene().objects["Ball"])
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "ball.glb"))
    assert any(
        node.type == "NORMAL_MAP" for node in b.scene().objects["Ball"].active_material.node_tree.nodes
    )
    assert not _warnings()
