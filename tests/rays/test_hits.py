"""A mirror shows each thing with its own material and light. The things stand behind the camera."""

import bpy
import numpy as np
import pytest
from glassware import GREEN, RED, error_against_cycles, glass, glow, mirror, sheet
from support import geometry_nodes

from harness import building as b
from harness import rendering as r

PLACE = (0, -3, 0)


@pytest.fixture(autouse=True)
def before_a_mirror(scene):
    b.world((0.3, 0.3, 0.3))
    b.camera((0, -1, 0), (0, 0, 0), lens=45)
    sheet(mirror())


def _coloured_by(kind, output, socket="Base Color", **values):
    material = b.material()
    tree = material.node_tree
    b.feed(tree, tree.nodes["Shader"].inputs[socket], b.node(tree, kind, **values).outputs[output])
    return material


def _sun():
    b.lamp("SUN", (1, 0.3, 3), energy=3)


@pytest.mark.parametrize(
    ("kind", "output"),
    [
        pytest.param("TexImage", "Color", marks=pytest.mark.core),
        ("TexChecker", "Color"),
        ("TexCoord", "Object"),
        ("TexCoord", "Normal"),
        ("NewGeometry", "Random Per Island"),
        ("ObjectInfo", "Color"),
        ("VertexColor", "Color"),
    ],
)
def test_textures_and_attributes(kind, output):
    pixels = np.maximum(np.random.default_rng(0).random((6, 6, 4)), (0, 0, 0, 1))
    values = {"image": b.image(pixels)} if kind == "TexImage" else {}
    _sun()
    first = b.monkey(
        (-0.8, -3, 0),
        material=_coloured_by(kind, output, **values),
        color=(*RED, 1),
        rotation_euler=(0, 0, 3),
    )
    colors = first.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    colors.data.foreach_set("color", np.random.default_rng(1).random(4 * len(colors.data)))
    first.data.color_attributes.render_color_index = 0
    b.add(first.data, (1, -3.5, 0), color=(*GREEN, 1), scale=(-1, 1, 1.3))
    assert error_against_cycles() < 0.05


@pytest.mark.parametrize("kind", ["NormalMap", "Bump"])
def test_normal_maps_and_bumps(kind):
    material = b.matte()
    tree = material.node_tree
    if kind == "Bump":
        height = b.node(tree, "TexWave", {"Scale": 0.3}).outputs["Fac"]
        normal = b.node(tree, "Bump", {"Height": height, "Distance": 0.4})
    else:
        normal = b.node(tree, "NormalMap", {"Color": (0.65, 0.4, 0.95)})
    b.scene().objects["Plane"].visible_shadow = False
    b.lamp("SUN", (2, 2, 1), energy=4)
    b.ball(1.3, PLACE, material=material)
    plain = r.alchemy()["combined"]
    b.feed(tree, tree.nodes["Shader"].inputs["Normal"], normal.outputs[0])
    assert r.relative_error(plain, r.alchemy()["combined"]) > 0.1
    assert error_against_cycles() < 0.06


@pytest.mark.parametrize("kind", ["SUN", "POINT", "AREA"])
def test_shadows_fall_outside_the_cameras_view(kind):
    b.world((0, 0, 0))
    sheet(b.matte(), -5, 8)
    b.ball(0.4, (0.3, -4, 0.3), material=b.matte())
    b.lamp(
        kind, (1, -2.5, 1) if kind != "SUN" else (3, -3.5, 3), (0, -5, 0), energy=3 if kind == "SUN" else 100
    )
    for obj in b.scene().objects:
        obj.visible_shadow = obj.visible_diffuse = obj.dimensions.x < 10  # but for the mirror
    assert error_against_cycles() < 0.08


@pytest.mark.parametrize("shape", ["points", "hair"])
def test_points_and_hair(shape):
    _sun()
    if shape == "points":

        def build(tree, mesh):
            points = b.node(tree, "GeometryNodeMeshToPoints", {"Mesh": mesh, "Radius": 0.5}).outputs[0]
            return b.node(tree, "GeometryNodeSetMaterial", {0: points, "Material": b.matte(RED)}).outputs[0]

        geometry_nodes(b.cube(1.5, PLACE), build)
    else:
        hair = bpy.data.hair_curves.new("Hair")
        hair.add_curves([3] * 5)
        hair.position_data.foreach_set(
            "vector", np.ravel([(x + 0.1 * z, 0, z) for x in np.linspace(-1, 1, 5) for z in (-1, 0, 1)])
        )
        hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.05] * 15)
        b.add(hair, PLACE, glow(RED))
    assert r.alchemy()["combined"][..., 1].min() < 0.2
    assert error_against_cycles() < 0.05


@pytest.mark.parametrize("kind", ["glass", "alpha", "cut-out", "mirror"])
def test_what_passes_or_turns_the_ray_again(kind):
    sheet(_coloured_by("TexChecker", "Color", "Emission Color"), -6).active_material.node_tree.nodes[
        "Shader"
    ].inputs["Emission Strength"].default_value = 1
    materials = {
        "glass": lambda: glass(GREEN),
        "alpha": lambda: glow(RED, 0.4),
        "cut-out": lambda: _coloured_by("TexChecker", "Fac", "Alpha"),
        "mirror": lambda: mirror(GREEN),
    }
    b.ball(1.2, PLACE, material=materials[kind]())
    assert error_against_cycles() < 0.08


def test_a_ray_passes_each_half_clear_face_once():
    sheet(glow((1, 1, 1)), -6)
    b.ball(1.2, PLACE, material=glow((0, 0, 0), 0.4))
    assert r.alchemy()["combined"][30:42, 42:54, :3].mean() == pytest.approx(0.6**2, rel=0.02)


@pytest.mark.parametrize("through", ["mirror", "glass"])
@pytest.mark.parametrize(
    "output",
    [
        "Is Camera Ray", "Is Glossy Ray", "Is Singular Ray", "Is Reflection Ray", "Is Transmission Ray",
        "Ray Depth", "Glossy Depth", "Transmission Depth", "Transparent Depth", "Ray Length",
    ],
)  # fmt: skip
def test_light_path(output, through):
    material = b.material("Emission")
    tree = material.node_tree
    b.feed(tree, tree.nodes["Shader"].inputs["Strength"], b.node(tree, "LightPath").outputs[output])
    material.cycles.emission_sampling = "NONE"
    if through == "glass":
        b.scene().objects["Plane"].data.materials[0] = glass(kind="BsdfRefraction")
        sheet(b.material("BsdfTransparent"), 1)
    sheet(material, 2 if through == "glass" else -2)
    ours, theirs = r.alchemy()["combined"], r.cycles(samples=4, bounces=8)["combined"]
    assert np.abs(ours - theirs)[..., :3].mean() < 0.02
