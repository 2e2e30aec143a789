"""What hair, particles, points and instances take from where they stand."""

import bpy
import numpy as np
import pytest
from node_stage import both, color_error, paint, stage
from scene_reading import read
from support import FAR, geometry_nodes, needs

from harness import building as b
from harness import rendering as r


def _emitter(**settings):
    """The stage's ball, hidden but for its particles."""
    obj, material = stage()
    b.scene().camera.data.clip_start = 0.1
    obj.show_instancer_for_render = False
    system = obj.modifiers.new("Particles", "PARTICLE_SYSTEM").particle_system
    b.assign(system.settings, **settings)
    return obj, material


def _hairy(children="NONE"):
    obj, material = _emitter(
        type="HAIR", count=60, hair_length=0.4, child_type=children, rendered_child_count=2
    )
    b.assign(obj.particle_systems[0].settings, radius_scale=0.2, tip_radius=1, use_close_tip=False)
    b.resize((128, 128))
    return obj, material


def _hair_error():
    """Over the pixels where both show the same strand."""
    ours = r.alchemy("diffuse_color", "depth", samples=1)
    theirs = r.cycles("diffuse_color", "depth", samples=1, sharp=True)
    same = (ours["depth"] < FAR) & (np.abs(ours["depth"] - theirs["depth"]) < 0.02)
    assert same.sum() > 1000
    assert theirs["diffuse_color"][same].std() > 0.05
    return r.relative_error(ours["diffuse_color"], theirs["diffuse_color"], same)


@pytest.mark.parametrize(
    ("kind", "output", "values", "children"),
    [
        ("VertexColor", "Color", {"layer_name": "Bytes"}, "NONE"),
        ("Attribute", "Color", {"attribute_name": "Bytes"}, "INTERPOLATED"),
        ("UVMap", "UV", {"uv_map": "Second"}, "SIMPLE"),
        ("Attribute", "Vector", {"attribute_name": "Second"}, "NONE"),
        ("TexCoord", "UV", {}, "INTERPOLATED"),
        ("TexCoord", "Generated", {}, "SIMPLE"),
        ("HairInfo", "Random", {}, "NONE"),
    ],
)
def test_hair_takes_its_emitters_attributes(kind, output, values, children):
    _, material = _hairy(children)
    paint(material, b.node(material.node_tree, kind, **values).outputs[output])
    assert _hair_error() <= 0.04


def test_hair_takes_attributes_that_cycles_leaves_out():
    """Colours on points, against the same colours as bytes on corners."""
    obj, material = _hairy()
    colors = np.array([(*(np.array(vertex.co) / 2 + 0.5), 1) for vertex in obj.data.vertices])
    obj.data.attributes["Paint"].data.foreach_set("color", colors.ravel())
    obj.data.attributes["Bytes"].data.foreach_set(
        "color", colors[[c.vertex_index for c in obj.data.loops]].ravel()
    )
    node = b.node(material.node_tree, "VertexColor", layer_name="Paint")
    paint(material, node.outputs[0])
    on_points = r.alchemy("diffuse_color", samples=1)["diffuse_color"]
    node.layer_name = "Bytes"
    assert r.relative_error(on_points, r.alchemy("diffuse_color", samples=1)["diffuse_color"]) <= 0.02


@pytest.mark.parametrize(
    "output", ["Index", "Random", "Age", "Lifetime", "Location", "Size", "Velocity", "Angular Velocity"]
)
def test_particle_info(output):
    obj, material = _emitter(
        count=8, frame_start=1, frame_end=4, lifetime=7, lifetime_random=0.4, render_type="OBJECT",
        particle_size=0.9, size_random=0.4, use_rotations=True, angular_velocity_factor=1,
    )  # fmt: skip
    obj.particle_systems[0].settings.instance_object = b.cube(1, (0, 0, 50), material=material)
    for frame in range(1, 5):
        b.scene().frame_set(frame)
    paint(material, b.node(material.node_tree, "ParticleInfo").outputs[output], shift=2)
    assert both("diffuse_color")[1].std() > 0.03
    assert color_error(shift=2) <= 0.02


@pytest.mark.parametrize("instancing", ["FACES", "PARTICLES"])
@pytest.mark.parametrize(("kind", "output"), [("TexCoord", "Generated"), ("TexCoord", "UV"), ("UVMap", "UV")])
def test_from_instancer(kind, output, instancing):
    obj, material = _emitter(
        type="HAIR", count=200 * (instancing == "PARTICLES"), render_type="OBJECT", particle_size=0.25
    )
    if instancing == "FACES":
        obj.instance_type = "FACES"
        b.cube(0.2, (0, 0, 0), material=material, parent=obj)
    else:
        obj.particle_systems[0].settings.instance_object = b.cube(0.3, (0, 0, 50), material=material)
    paint(material, b.node(material.node_tree, kind, from_instancer=True).outputs[output], shift=2)
    assert color_error(shift=2) <= 0.02


def _made_of(shape, obj, material):
    def build(tree, mesh):
        made = b.node(tree, "GeometryNodeMeshToPoints", {0: mesh, "Radius": 0.3}).outputs[0]
        return b.node(tree, "GeometryNodeSetMaterial", {0: made, "Material": material}).outputs[0]

    obj.hide_render = True
    if shape == "points":
        return geometry_nodes(
            b.cube(1.1, (0.2, 0.8, 0.1), scale=(1.3,) * 3, rotation_euler=(1, 0.3, 0)), build
        )
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([5, 5])
    lines = [np.linspace((x, 1 + x, x - 1), (x, 1, 1.4), 5) for x in (-0.4, 0.6)]
    hair.attributes["position"].data.foreach_set("vector", np.ravel(lines))
    hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.3] * 10)
    return b.add(hair, material=material)


@pytest.mark.parametrize(
    ("shape", "kind", "output"),
    [
        *(("points", "PointInfo", output) for output in ("Position", "Radius", "Random")),
        ("points", "TexCoord", "Generated"),
        ("points", "TexCoord", "Object"),
        ("curves", "TexCoord", "Generated"),
    ],
)
def test_points_and_curves(shape, kind, output):
    obj, material = stage()
    b.scene().camera.data.clip_start = 0.1
    _made_of(shape, obj, material)
    paint(material, b.node(material.node_tree, kind).outputs[output], shift=2)
    assert color_error(shift=2) <= 0.02


@pytest.mark.parametrize("kind", [pytest.param("POLY", marks=pytest.mark.core), "BEZIER", "NURBS"])
def test_a_curve_has_the_shape_that_cycles_gives_its_type(kind):
    b.resize((128, 128))
    b.camera((0, 0, 10), (0, 0, 0), type="ORTHO", ortho_scale=3)
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([4, 1, 2])
    places = [(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (9, 9, 0), (-1, 0, 0), (0.5, 0.3, 0)]
    hair.attributes["position"].data.foreach_set("vector", np.ravel(places))
    hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.1] * 7)
    geometry_nodes(
        b.add(hair),
        lambda tree, curves: b.node(
            tree, "GeometryNodeCurveSplineType", {0: curves}, spline_type=kind
        ).outputs[0],
    )
    ours, theirs = r.alchemy("depth", samples=1)["depth"], r.cycles("depth", samples=1, sharp=True)["depth"]
    assert ((ours < FAR) != (theirs < FAR)).sum() <= 0.08 * (theirs < FAR).sum()


@needs(5, 0)
@pytest.mark.core
def test_curves_of_two_types_in_one_object_each_keep_their_shape():
    hair = bpy.data.hair_curves.new("Hair")
    hair.add_curves([4, 4])
    corners = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
    hair.attributes["position"].data.foreach_set("vector", np.ravel([corners, np.add(corners, (0, 0, 1))]))
    hair.set_types(type="POLY", indices=[1])
    b.add(hair)
    places = read().groups[0].batch_key.mesh.positions
    assert places[places[:, 2] == 1, 0].max() == 1
    assert places[places[:, 2] == 0, 0].max() > 1.2
