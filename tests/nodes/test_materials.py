"""Shaders, the graph around the nodes, transparency, cost, and bad trees."""

from collections import defaultdict

import bpy
import numpy as np
import pytest
from node_cases import A, X
from node_stage import both, color_error, paint, stage, varying
from support import FAR, animate, eroded, pixel_of, warnings, work_per_frame

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device.programs import Programs
from blender_alchemy_ao.nodes import graph, registry
from harness import building as b
from harness import rendering as r
from scripts import node_tables

ORANGE = (0.8, 0.4, 0.1)
SHADERS = {
    "principled": ("BsdfPrincipled", {"Base Color": ORANGE}),
    "principled metal": ("BsdfPrincipled", {"Base Color": ORANGE, "Metallic": 0.7, "Roughness": 0.3}),
    "principled specular": ("BsdfPrincipled", {"Specular IOR Level": 1, "IOR": 1.8, "Specular Tint": ORANGE}),
    "principled no specular": ("BsdfPrincipled", {"Specular IOR Level": 0}),
    "principled emission": ("BsdfPrincipled", {"Emission Color": ORANGE, "Emission Strength": 2}),
    "principled coat": ("BsdfPrincipled", {"Base Color": ORANGE, "Coat Weight": 1}),
    "principled sheen": ("BsdfPrincipled", {"Base Color": ORANGE, "Sheen Weight": 1}),
    "principled subsurface": (
        "BsdfPrincipled",
        {"Base Color": ORANGE, "Subsurface Weight": 1, "Subsurface Scale": 0.005},
    ),
    "diffuse": ("BsdfDiffuse", {"Color": ORANGE}),
    "glossy": ("BsdfAnisotropic", {"Color": ORANGE, "Roughness": 0.3}),
    "metallic": ("BsdfMetallic", {"Base Color": ORANGE}),
    "emission": ("Emission", {"Color": ORANGE, "Strength": 3}),
}


@pytest.mark.parametrize("name", SHADERS)
def test_a_shader_has_cycles_colour_and_light(name):
    if not hasattr(bpy.types, f"ShaderNode{SHADERS[name][0]}"):
        pytest.skip("not in this version")
    b.world()
    b.ball(1, material=b.material(*SHADERS[name]))
    b.camera((0, -3.5, 0), (0, 0, 0))
    ours, theirs = r.alchemy("diffuse_color", "depth"), r.cycles("diffuse_color", samples=256, bounces=1)
    ball = eroded(ours["depth"] < FAR)
    assert np.abs(ours["diffuse_color"] - theirs["diffuse_color"])[ball].mean() <= 0.04 * max(
        theirs["diffuse_color"][ball].mean(), 0.1
    )
    assert r.relative_error(ours["combined"], theirs["combined"], ball) <= 0.06


@pytest.mark.parametrize("kind", ["MixShader", "AddShader"])
def test_mix_and_add_shader(kind):
    _, material = stage()
    tree = material.node_tree
    shaders = [
        b.node(tree, name, {0: varying(tree, A)}).outputs[0] for name in ("BsdfPrincipled", "BsdfDiffuse")
    ]
    b.show(
        material,
        b.node(tree, kind, dict(enumerate([varying(tree, X)] * (kind == "MixShader") + shaders))).outputs[0],
    )
    assert color_error() <= 0.04


@pytest.mark.parametrize("shader", ["BsdfGlass", "BsdfDiffuse"])
def test_volume_absorption_colours_glass_and_hides_in_an_opaque_thing(shader):
    b.world()
    b.camera((0, -3.5, 0), (0, 0, 0))
    material = b.material(shader, {"Color": (1, 1, 1), "Roughness": 0})
    tree = material.node_tree
    volume = b.node(tree, "VolumeAbsorption", {"Color": ORANGE, "Density": 0.8}).outputs[0]
    b.feed(
        tree,
        tree.get_output_node("ALL").inputs["Volume"],
        b.node(tree, "NodeReroute", {0: volume}).outputs[0],
    )
    b.ball(1, material=material)
    ours = r.alchemy("depth")
    assert not warnings()
    theirs = r.cycles(samples=32, bounces=8)["combined"]
    assert r.relative_error(ours["combined"], theirs, eroded(ours["depth"] < FAR)) <= 0.08


def _group(inner=None, socket_type="NodeSocketColor"):
    """Inverts its input, after passing it through `inner`."""
    group = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    group.interface.new_socket("In", socket_type=socket_type)
    group.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketColor")
    value = b.node(group, "NodeGroupInput").outputs[0]
    if inner:
        value = b.node(group, "Group", {0: value}, node_tree=inner).outputs[0]
    b.node(group, "NodeGroupOutput", {0: b.node(group, "Invert", {"Color": value}).outputs[0]})
    return group


@pytest.mark.core
def test_nested_groups_reroutes_and_conversions():
    _, material = stage()
    # From Blender 5, Cycles skips the conversion at a group's own socket.
    inner = _group(socket_type="NodeSocketFloat" if bpy.app.version < (5, 0, 0) else "NodeSocketColor")
    tree, group = material.node_tree, _group(_group(inner))
    rerouted = b.node(tree, "NodeReroute", {0: varying(tree, A)}).outputs[0]
    first, second = (
        b.node(tree, "Group", {0: value}, node_tree=group).outputs[0] for value in (rerouted, ORANGE)
    )
    paint(material, b.node(tree, "MixRGB", {0: varying(tree, A), 1: first, 2: second}).outputs[0])
    assert color_error() <= 0.01


@pytest.mark.parametrize("muted", ["node", "link", "group"])
def test_muted_nodes_and_links(muted):
    _, material = stage()
    tree = material.node_tree
    inputs = {0: varying(tree, A)}
    node = (
        b.node(tree, "Group", inputs, node_tree=_group())
        if muted == "group"
        else b.node(tree, "Gamma", inputs | {1: 3})
    )
    paint(material, node.outputs[0])
    node.mute = muted != "link"
    node.outputs[0].links[0].is_muted = muted == "link"
    assert color_error() <= 0.01


@pytest.mark.core
@pytest.mark.parametrize("kind", ["Gamma", "TexChecker", "Math", "RGB"])
def test_a_muted_node_with_nothing_linked_to_it(kind):
    _, material = stage()
    tree = material.node_tree
    muted = b.node(tree, kind, mute=True).outputs[0]
    paint(material, b.node(tree, "MixRGB", {0: 0.5, 1: muted, 2: ORANGE}).outputs[0])
    assert color_error() <= 0.01


def test_the_output_for_cycles_wins():
    _, material = stage()
    tree = material.node_tree
    for target, color in (("EEVEE", (1, 0, 0)), ("CYCLES", (0, 1, 0))):
        b.node(tree, "OutputMaterial", {0: b.node(tree, "BsdfDiffuse", {0: color}).outputs[0]}, target=target)
    assert color_error() <= 0.01


@pytest.mark.core
@pytest.mark.parametrize("material", ["none", "without nodes"])
def test_surfaces_without_a_tree(material):
    obj, _ = stage()
    obj.data.materials[0] = (
        None if material == "none" else b.assign(bpy.data.materials.new("Plain"), diffuse_color=(*ORANGE, 1))
    )
    assert color_error() <= 0.01


def test_a_holdout_shader_cuts_a_hole(scene):
    b.world()
    b.camera()
    b.plane()
    b.cube(material=b.material("Holdout"))
    scene.render.film_transparent = True
    assert (
        np.abs(r.alchemy(samples=32)["combined"][..., 3] - r.cycles(samples=64)["combined"][..., 3]).mean()
        < 0.003
    )


@pytest.mark.core
def test_a_cut_out_is_exact_in_depth_and_ao():
    b.world()
    b.plane(20)
    b.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=4)
    open_floor = r.alchemy("depth", "ao")
    sheet = b.material()
    ramp = b.node(sheet.node_tree, "TexGradient").outputs["Fac"]
    mask = b.node(sheet.node_tree, "Math", {0: ramp, 1: 0.8}, operation="GREATER_THAN").outputs[0]
    b.feed(sheet.node_tree, sheet.node_tree.nodes["Shader"].inputs["Alpha"], mask)
    b.plane(4, (0, 0, 0.3), material=sheet)
    passes = r.alchemy("depth", "ao")
    assert np.allclose(passes["depth"], r.cycles("depth", samples=1)["depth"], atol=1e-3)
    assert passes["ao"][:, :40].min() == open_floor["ao"].min() == 1
    assert passes["ao"][pixel_of((1.1, 0, 0))] < 0.95


@pytest.mark.parametrize("share", [0.3, 1])
def test_a_transparent_shader_shows_what_is_behind_it(share):
    b.world()
    b.plane(20, material=b.matte(ORANGE))
    b.camera((0, 0, 5), (0, 0, 0))
    haze = b.matte((0, 0.2, 0.9))
    tree = haze.node_tree
    inputs = {0: share, 1: tree.nodes["Shader"].outputs[0], 2: b.node(tree, "BsdfTransparent").outputs[0]}
    b.show(haze, b.node(tree, "MixShader", inputs).outputs[0])
    b.plane(2, (0, 0, 1), material=haze)
    ours, theirs = r.alchemy("diffuse_color", samples=64), r.cycles("diffuse_color", samples=64)
    assert r.relative_error(ours["diffuse_color"], theirs["diffuse_color"]) <= 0.04


def test_dragging_values_compiles_nothing(tmp_path):
    _, material = stage()
    b.hdri("sunset")
    b.lamp("SUN", (1, -2, 3))
    tree = material.node_tree
    shader, ramp = b.node(tree, "BsdfPrincipled"), b.node(tree, "ValToRGB", {0: varying(tree, X)})
    b.feed(tree, shader.inputs["Coat Tint"], ramp.outputs[0])
    b.show(material, shader.outputs[0])
    animate(shader.inputs["Base Color"], "default_value", (1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1))
    animate(shader.inputs["Roughness"], "default_value", 0, 0.5, 1)
    # Pure metal lets nothing through, and takes other passes than glass.
    animate(shader.inputs["Metallic"], "default_value", 0, 0.5, 0.9)
    # These add passes, once, when they leave 0.
    for name in ("Transmission Weight", "Coat Weight", "Emission Strength"):
        animate(shader.inputs[name], "default_value", 0.25, 0.5, 1)
    animate(ramp.color_ramp.elements[1], "position", 1, 0.5, 0.2)
    frames = work_per_frame(tmp_path, 3)
    assert [(frame["trees"], frame["programs"], frame["mesh_uploads"]) for frame in frames[1:]] == [
        (1, 0, 0)
    ] * 2
    assert np.abs(r.read_exr(tmp_path / "0001.exr")[""] - r.read_exr(tmp_path / "0002.exr")[""]).max() > 0.1


def test_a_material_follows_an_animated_property_of_the_scene(scene, tmp_path):
    b.world()
    b.camera((0, 0, 3), (0, 0, 0))
    material = b.material("Emission")
    b.plane(material=material)
    paint(
        material,
        b.node(material.node_tree, "Attribute", attribute_type="VIEW_LAYER", attribute_name="glow").outputs[
            0
        ],
    )
    for frame, value in ((1, 0.25), (2, 0.75)):
        scene["glow"] = value
        scene.keyframe_insert('["glow"]', frame=frame)
    work_per_frame(tmp_path, 2)
    seen = [r.read_exr(tmp_path / f"000{frame}.exr")[""][..., 0].mean() for frame in (1, 2)]
    assert seen == pytest.approx([0.25, 0.75], abs=0.01)


@pytest.mark.slow
def test_500_imported_gltf_materials_share_a_handful_of_programs(tmp_path, monkeypatch):
    random = np.random.default_rng(0)
    image = b.image(random.random((4, 4, 4)), is_float=False)
    for index in range(500):
        material = b.material(inputs={"Base Color": random.random(3).tolist(), "Roughness": random.random()})
        tree = material.node_tree
        if index % 3:
            socket = tree.nodes["Shader"].inputs["Base Color" if index % 3 == 1 else "Emission Color"]
            b.feed(tree, socket, b.node(tree, "TexImage", image=image).outputs[0])
        b.plane(0.1, (index % 25 / 8 - 1.5, index // 25 / 8 - 1.2, 0), material=material)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "many.glb"))
    b.reset()
    b.world()
    b.camera((0, 0, 6), (0, 0, 0))
    r.alchemy()
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "many.glb"))
    work.clear()
    # Those used, not those compiled, which depend on the tests that ran before.
    used, get = defaultdict(set), Programs.get

    def watched(programs, file, *arguments, **inserts):
        program = get(programs, file, *arguments, **inserts)
        used[file].add(program)
        return program

    monkeypatch.setattr(Programs, "get", watched)
    r.alchemy()
    assert work["trees"] == 500
    assert len(used["geometry/gbuffer.glsl"]) == 3
    assert max(map(len, used.values())) <= 5


def test_an_unknown_node_passes_its_colour_on_with_one_warning(capfd):
    _, material = stage()
    material.name = "Rust"
    paint(material, b.node(material.node_tree, "Squeeze", {0: 0.5}, name="Spell").outputs[0])
    assert r.alchemy("diffuse_color")["diffuse_color"].max() == pytest.approx(0.5, abs=0.01)
    (warning,) = warnings()
    assert "Rust" in warning
    assert "Spell" in warning
    assert warning in capfd.readouterr().err


def test_a_missing_image_is_magenta_and_the_warning_gives_its_path(tmp_path):
    _, material = stage()
    image = b.assign(bpy.data.images.new("Gone", 4, 4), source="FILE", filepath=str(tmp_path / "gone.png"))
    paint(material, b.node(material.node_tree, "TexImage", image=image).outputs[0])
    assert r.alchemy("diffuse_color")["diffuse_color"].max(axis=(0, 1)) == pytest.approx((1, 0, 1))
    assert str(tmp_path / "gone.png") in warnings()[0]


def _assert_falls_back(material, cause):
    material.diffuse_color = (*ORANGE, 1)
    assert r.alchemy("diffuse_color")["diffuse_color"].max(axis=(0, 1)) == pytest.approx(ORANGE, abs=0.01)
    assert cause in warnings()[0]
    assert material.name in warnings()[0]


def test_too_many_textures_fall_back_to_the_viewport_colour():
    _, material = stage()
    total = (0, 0, 0)
    for _ in range(40):
        texture = b.node(material.node_tree, "TexImage", image=b.image(np.ones((1, 1, 4))))
        total = b.node(material.node_tree, "VectorMath", {0: total, 1: texture.outputs[0]}).outputs[0]
    paint(material, total)
    _assert_falls_back(material, "textures")


@pytest.mark.core
def test_a_tree_that_does_not_compile_falls_back_to_the_viewport_colour(monkeypatch):
    _, material = stage()
    broken = registry.NodeType(lambda _: {"Color": "no_such_function()"}, None, None, "")
    monkeypatch.setitem(registry.NODE_TYPES, "ShaderNodeTexMagic", broken)
    paint(material, b.node(material.node_tree, "TexMagic").outputs["Color"])
    _assert_falls_back(material, "does not compile")


def test_bad_texels_stay_where_they_are():
    pixels = np.ones((256, 256, 4))
    pixels[100, ::64, :3], pixels[140, ::64, :3], pixels[180, ::64, :3] = np.nan, np.inf, -1e4
    _, material = stage()
    paint(material, b.node(material.node_tree, "TexImage", image=b.image(pixels)).outputs[0])
    colors = both("diffuse_color")[0]
    assert np.isfinite(colors).all()
    assert np.mean(np.abs(colors - 1) < 0.01) > 0.99


def test_no_name_that_a_user_typed_enters_the_source():
    name = '"); } #error {0} */ \\'
    obj, material = stage()
    obj.data.attributes["Paint"].name = material.name = name
    tree = material.node_tree
    paint(material, b.node(tree, "Attribute", attribute_name=name, name=name, label=name).outputs[0])
    assert color_error() <= 0.04


def test_a_long_chain_compiles_and_one_past_the_limit_is_an_error():
    _, material = stage()
    socket = varying(material.node_tree, X)
    for _ in range(400):
        socket = b.node(material.node_tree, "Math", {0: socket}, operation="ABSOLUTE").outputs[0]
    paint(material, socket)
    assert color_error() <= 0.01
    group = _group()
    for _ in range(12):
        inner, group = group, _group(group)
        twice = next(node for node in group.nodes if node.type == "INVERT")
        b.feed(group, twice.inputs[0], b.node(group, "Group", node_tree=inner).outputs[0])
    paint(material, b.node(material.node_tree, "Group", node_tree=group).outputs[0])
    with pytest.raises(RuntimeError, match=f"limit of {graph.MOST_NODES} nodes"):
        r.alchemy()


def test_groups_nested_past_the_limit_are_an_error():
    _, material = stage()
    group = None
    for _ in range(graph.MOST_GROUP_DEPTH + 1):
        group = _group(group)
    paint(material, b.node(material.node_tree, "Group", node_tree=group).outputs[0])
    with pytest.raises(RuntimeError, match="nested groups"):
        r.alchemy()


@pytest.mark.skipif(bpy.app.version[:2] != (4, 5), reason="the page lists the nodes of Blender 4.5")
def test_the_docs_list_the_nodes_as_they_are():
    assert node_tables.PAGE.read_text().endswith(node_tables.tables())


def test_a_normal_map_does_not_turn_a_reflection_into_the_surface():
    b.world()
    material = b.material(inputs={"Metallic": 1.0, "Roughness": 0.2})
    tree = material.node_tree
    away = b.node(tree, "NormalMap", {"Color": (0.5, 0.85, 0.85, 1)}, space="WORLD")
    b.feed(tree, tree.nodes["Shader"].inputs["Normal"], away.outputs[0])
    b.plane(200, material=material)
    b.camera((0, -4, 3), (0, 0, 0))
    theirs = r.cycles("normal", samples=1, sharp=True)["normal"]
    assert theirs[..., 1].max() < 0.6
    assert np.abs(r.alchemy("normal", samples=1)["normal"] - theirs).max() < 0.01
