"""Each node and mode against Cycles."""

import math

import bpy
import node_cases
import numpy as np
import pytest
from mathutils import Matrix
from node_cases import PLACE, SIGNED, A, X, modes
from node_stage import add_case, both, color_error, normal_error, paint, stage, varying
from support import FAR, eroded, exhaustive, geometry_nodes, needs

from blender_alchemy_ao.counters import work
from harness import building as b
from harness import rendering as r

LIMIT = 0.04
CORE = (
    "Mix-Result_Color-RGBA-HUE",
    "MapRange-Result-True-STEPPED",
    "TexVoronoi-Color-3D",
    "TexNoise-Color-3D",
    "TexBrick-Color",
    "Mapping-0-TEXTURE",
    "TexCoord-Generated",
    "ObjectInfo-Random",
)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(c, id=c.id, marks=pytest.mark.core if c.id in CORE else pytest.mark.slow)
        for c in node_cases.CASES
    ],
)
def test_node(case):
    _, material = stage()
    paint(material, add_case(material.node_tree, case), shift=2)
    assert color_error(shift=2) <= LIMIT


@pytest.mark.parametrize(
    ("mode", "interpolation"),
    [
        *(("RGB", kind) for kind in ("LINEAR", "EASE", "CONSTANT", "CARDINAL", "B_SPLINE")),
        ("HSV", "LINEAR"),
        ("HSL", "LINEAR"),
    ],
)
def test_colour_ramp(mode, interpolation):
    _, material = stage()
    tree = material.node_tree
    node = b.node(tree, "ValToRGB", {0: varying(tree, X)})
    b.assign(node.color_ramp, color_mode=mode, interpolation=interpolation).elements.new(0.4).color = (
        1,
        0.1,
        0.3,
        0.2,
    )
    paint(material, b.node(tree, "MixRGB", {0: node.outputs["Alpha"], 2: node.outputs["Color"]}).outputs[0])
    assert color_error() <= LIMIT


@pytest.mark.core
@pytest.mark.parametrize("extend", ["HORIZONTAL", "EXTRAPOLATED"])
@pytest.mark.parametrize("kind", ["RGBCurve", "VectorCurve", "FloatCurve"])
def test_curves(kind, extend):
    _, material = stage()
    node = b.node(material.node_tree, kind, {0: 0.9, 1: varying(material.node_tree, SIGNED)})
    node.mapping.extend = extend
    for index, curve in enumerate(node.mapping.curves):
        curve.points.new(0.4, 0.55 + 0.1 * index)
    node.mapping.update()
    paint(material, node.outputs[0], shift=2)
    assert color_error(shift=2) <= LIMIT


def _picture(**options):
    image = b.image(np.random.default_rng(2).uniform(0.1, 1, (6, 8, 4)), **options)
    return b.assign(image, alpha_mode="PREMUL" if image.is_float else "STRAIGHT")


def _textured(material, image, vector=PLACE, **values):
    tree = material.node_tree
    node = b.node(
        tree, "TexImage", {"Vector": varying(tree, vector)} if vector else {}, image=image, **values
    )
    paint(material, node.outputs["Color"])
    return node


@pytest.mark.parametrize("extension", modes("TexImage", "extension"))
@pytest.mark.parametrize(
    "interpolation", [pytest.param("Linear", marks=pytest.mark.core), "Closest", "Cubic", "Smart"]
)
def test_image_extension_and_interpolation(extension, interpolation):
    _textured(stage()[1], _picture(), extension=extension, interpolation=interpolation)
    assert color_error() <= LIMIT


@pytest.mark.parametrize(
    ("projection", "blend"), [("FLAT", 0), ("BOX", 0), ("BOX", 0.4), ("BOX", 1), ("SPHERE", 0), ("TUBE", 0)]
)
def test_image_projection(projection, blend):
    _textured(
        stage()[1],
        _picture(),
        None if projection == "FLAT" else PLACE,
        projection=projection,
        projection_blend=blend,
    )
    assert color_error() <= LIMIT


@pytest.mark.parametrize("alpha_used", [False, True])
@pytest.mark.parametrize("alpha_mode", ["STRAIGHT", "PREMUL", "CHANNEL_PACKED", "NONE"])
@pytest.mark.parametrize(("is_float", "space"), [(False, "sRGB"), (False, "Non-Color"), (True, None)])
def test_image_alpha_and_colour_space(is_float, space, alpha_mode, alpha_used):
    if bpy.app.version >= (5, 1, 0) and (is_float, alpha_mode) in ((True, "STRAIGHT"), (False, "PREMUL")):
        pytest.skip("this Cycles converts the alpha of such a packed image twice")
    _, material = stage()
    node = _textured(
        material,
        b.assign(_picture(is_float=is_float, space=space), alpha_mode=alpha_mode),
        interpolation="Closest",
    )
    if alpha_used:
        paint(
            material,
            b.node(
                material.node_tree, "MixRGB", {1: node.outputs["Color"], 2: node.outputs["Alpha"]}
            ).outputs[0],
        )
    assert color_error() <= LIMIT


@pytest.mark.parametrize("space", ["Linear Rec.2020", "Display P3"])
def test_a_file_in_another_colour_space(space, tmp_path):
    r.to_picture(np.random.default_rng(0).uniform(0.2, 0.6, (6, 8, 3))).save(tmp_path / "tex ture.png")
    image = bpy.data.images.load(str(tmp_path / "tex ture.png"))
    image.colorspace_settings.name = space
    _textured(stage()[1], image)
    assert color_error() <= LIMIT


def test_a_generated_image():
    image = b.assign(bpy.data.images.new("Grid", 16, 16), generated_type="COLOR_GRID")
    _textured(stage()[1], image, None)
    assert color_error() <= LIMIT


def test_a_fine_texture_is_mip_mapped():
    _textured(
        stage()[1],
        b.image(np.dstack([np.indices((1024, 1024)).sum(axis=0) % 2] * 3 + [np.ones((1024, 1024))])),
        None,
    )
    assert np.abs(both("diffuse_color")[0] - 0.5).max() < 0.02


@pytest.mark.parametrize("projection", modes("TexEnvironment", "projection"))
def test_environment_texture(projection):
    _, material = stage()
    node = b.node(
        material.node_tree,
        "TexEnvironment",
        image=b.assign(_picture(), alpha_mode="NONE"),
        projection=projection,
    )
    paint(material, node.outputs[0])
    assert color_error() <= LIMIT


def test_a_texture_nodes_own_mapping():
    _, material = stage()
    mapping = _textured(material, _picture()).texture_mapping
    b.assign(mapping, translation=(0.2, 0.3, 0), rotation=(0, 0, 0.5), scale=(0.5, 1.5, 1), mapping_y="Z")
    assert color_error() <= LIMIT


def test_coordinates_of_another_object():
    _, material = stage()
    other = b.add(None, (0.5, 0, 0), rotation_euler=(1, 0, 0), scale=(2, 1, 1))
    paint(material, b.node(material.node_tree, "TexCoord", object=other).outputs["Object"], shift=2)
    assert color_error(shift=2) <= LIMIT


def test_eight_uv_maps_in_one_material():
    obj, material = stage()
    tree, total = material.node_tree, (0, 0, 0)
    while len(obj.data.uv_layers) < 8:
        obj.data.uv_layers.new().uv.foreach_set(
            "vector", np.full(2 * len(obj.data.loops), len(obj.data.uv_layers) / 20)
        )
    for layer in obj.data.uv_layers:
        total = b.node(
            tree, "VectorMath", {0: total, 1: b.node(tree, "UVMap", uv_map=layer.name).outputs[0]}
        ).outputs[0]
    paint(material, total)
    assert color_error() <= LIMIT


def _instanced_on_points(obj, nested=False):
    def build(tree, points):
        shape = b.node(tree, "GeometryNodeObjectInfo", {"Object": obj}).outputs["Geometry"]
        for name in ("inner", "outer") if nested else ("inner",):
            inputs = {"Points": points, "Instance": shape, "Scale": (0.6,) * 3}
            shape = b.node(tree, "GeometryNodeInstanceOnPoints", inputs).outputs[0]
            store = b.node(
                tree, "GeometryNodeStoreNamedAttribute", {"Geometry": shape, "Name": name}, domain="INSTANCE"
            )
            b.feed(tree, store.inputs["Value"], b.node(tree, "GeometryNodeInputIndex").outputs[0])
            shape = store.outputs[0]
        return shape

    obj.hide_render = True
    return geometry_nodes(b.plane(1.2, (0, 1, 0), rotation_euler=(1.4, 0, 0)), build)


@needs(4, 5)
@pytest.mark.parametrize(
    ("name", "nested"), [("inner", False), ("inner", True), ("outer", True), ("on_parent", False)]
)
def test_attributes_on_instances(name, nested):
    obj, material = stage()
    _instanced_on_points(obj, nested)["on_parent"] = 0.7
    paint(
        material,
        b.node(material.node_tree, "Attribute", attribute_type="INSTANCER", attribute_name=name).outputs[
            "Fac"
        ],
    )
    assert both("diffuse_color")[1].max() > 0.5
    assert color_error() <= LIMIT


def test_each_instance_has_cycles_random_number():
    obj, material = stage()
    _instanced_on_points(obj)
    paint(material, b.node(material.node_tree, "ObjectInfo").outputs["Random"])
    assert color_error() <= LIMIT


@pytest.mark.parametrize("output", ["Is Strand", "Intercept", "Length", "Thickness", "Random"])
def test_curves_info(output):
    obj, material = stage()
    obj.hide_render = True
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([5])
    hair.attributes["position"].data.foreach_set(
        "vector", np.linspace((0.2, 1, -1.4), (0.2, 1, 1.4), 5).ravel()
    )
    hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.35] * 5)
    b.add(hair, material=material)
    paint(material, b.node(material.node_tree, "HairInfo").outputs[output])
    assert color_error() <= LIMIT


def _bend(material, socket):
    b.feed(material.node_tree, material.node_tree.nodes["Shader"].inputs["Normal"], socket)


@pytest.mark.parametrize("strength", [0.5, 1])
@pytest.mark.parametrize(
    "space", [pytest.param("TANGENT", marks=pytest.mark.core), *modes("NormalMap", "space")[1:]]
)
def test_normal_map(space, strength):
    _, material = stage()
    color = (0.7, 0.35, 0.9) if space == "TANGENT" else varying(material.node_tree, A)
    _bend(
        material,
        b.node(material.node_tree, "NormalMap", {"Strength": strength, "Color": color}, space=space).outputs[
            0
        ],
    )
    assert normal_error() <= LIMIT


@pytest.mark.parametrize("change", ["mirrored", "n-gons"])
def test_normal_map_tangents(change):
    obj, material = stage()
    if change == "mirrored":
        obj.scale.x = -1
    else:
        obj.data = b.rod(0.9, 1.5, (9, 9, 9), material=material).data
    _bend(material, b.node(material.node_tree, "NormalMap", {"Color": (0.7, 0.35, 0.9)}).outputs[0])
    assert normal_error() <= LIMIT


@pytest.mark.parametrize("edit", ["uv", "position", "normals"])
def test_tangents_are_kept_until_the_mesh_changes(edit):
    obj, material = stage()
    _bend(material, b.node(material.node_tree, "NormalMap", {"Color": (0.7, 0.35, 0.9)}).outputs[0])
    r.alchemy(samples=1)
    work.clear()
    r.alchemy(samples=1)
    assert not work["tangents"]
    if edit == "uv":
        for corner in obj.data.uv_layers[0].uv:
            corner.vector = corner.vector.yx
    elif edit == "position":
        obj.data.transform(Matrix.Rotation(1, 4, "X"))
    else:
        obj.data.shade_flat()
    obj.data.update()
    assert normal_error() <= LIMIT
    assert work["tangents"] == 1


@pytest.mark.parametrize("kind", ["bump", "inverted", "displacement"])
def test_bump(kind):
    _, material = stage()
    b.resize((160, 160))
    tree = material.node_tree
    if kind == "displacement":
        node = b.node(tree, "Displacement", {"Height": varying(tree, X), "Scale": 0.4})
        b.feed(tree, tree.get_output_node("ALL").inputs["Displacement"], node.outputs[0])
    else:
        inputs = {"Height": varying(tree, X), "Distance": 0.5, "Strength": 0.8}
        _bend(material, b.node(tree, "Bump", inputs, invert=kind == "inverted").outputs[0])
    assert normal_error() <= LIMIT


@pytest.mark.parametrize("space", modes("VectorDisplacement", "space"))
def test_vector_displacement(space):
    _, material = stage()
    b.resize((160, 160))
    tree = material.node_tree
    node = b.node(
        tree, "VectorDisplacement", {"Vector": varying(tree, A), "Midlevel": 0.3, "Scale": 0.4}, space=space
    )
    b.feed(tree, tree.get_output_node("ALL").inputs["Displacement"], node.outputs[0])
    assert normal_error() <= LIMIT


@pytest.mark.parametrize("output", ["Pointiness", "Random Per Island"])
def test_the_shape_of_a_mesh(output):
    obj, material = stage()
    obj.hide_render = True
    b.monkey((0.2, 0.6, 0.1), material=material).modifiers.new("Seams", "EDGE_SPLIT").split_angle = 1.2
    tree = material.node_tree
    value = b.node(tree, "NewGeometry").outputs[output]
    paint(material, b.node(tree, "MapRange", {0: value, 1: 0.4, 2: 0.6}, clamp=False).outputs[0], shift=2)
    assert color_error(shift=2) <= 0.01


@pytest.mark.parametrize(
    "degrees", [-3, exhaustive(2), exhaustive(8), pytest.param(45, marks=pytest.mark.core)]
)
@pytest.mark.parametrize("kind", modes("TexSky", "sky_type"))
def test_sky(kind, degrees):
    tree, elevation = b.world().node_tree, math.radians(degrees)
    toward = (0.6 * math.cos(elevation), -0.8 * math.cos(elevation), math.sin(elevation))
    sky = b.node(
        tree,
        "TexSky",
        sky_type=kind,
        sun_elevation=elevation,
        sun_rotation=2.2,
        sun_direction=toward,
        turbidity=3,
    )
    b.feed(tree, tree.nodes["Background"].inputs["Color"], sky.outputs[0])
    b.ball(1, material=b.matte())
    b.camera((0, -3, 0), (0, 0, 0.8), lens=16)
    ours, theirs = r.alchemy("depth"), r.cycles(samples=128)["combined"]
    ball = ours["depth"] < FAR
    assert r.relative_error(ours["combined"], theirs, ~ball) <= 0.15
    assert r.relative_error(ours["combined"], theirs, eroded(ball)) <= 0.15
