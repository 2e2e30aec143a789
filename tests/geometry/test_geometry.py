"""Whatever surface Cycles shows, in the same place."""

import bpy
import numpy as np
import pytest
from support import FAR, assert_geometry_matches_cycles, geometry_nodes, warnings

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r


def modifiers():
    obj = b.monkey(levels=1)
    obj.modifiers.new("Array", "ARRAY").count = 2
    obj.modifiers.new("Twist", "SIMPLE_DEFORM")
    obj.modifiers.new("Viewport only", "WIREFRAME").show_render = False


def armature():
    # Matte, since on a mesh this torn Cycles tips the normals of a glossy lobe.
    bpy.ops.object.armature_add()
    rig, skin = bpy.context.object, b.monkey(material=b.matte())
    skin.vertex_groups.new(name="Bone").add(range(250), 1, "REPLACE")
    skin.modifiers.new("Rig", "ARMATURE").object = rig
    rig.pose.bones[0].rotation_quaternion = (0.9, 0.4, 0, 0)


def shape_keys():
    obj = b.ball()
    obj.shape_key_add()
    key = obj.shape_key_add()
    for point in key.data:
        point.co.z *= 2
    key.value = 0.6


def sharp_edges():
    obj = b.rod(1, 1.5, (0, 0, 0.5))
    obj.data.shade_smooth()
    obj.data.set_sharp_from_angle(angle=0.8)


def custom_normals():
    data = b.ball().data
    data.normals_split_custom_set_from_vertices(
        [(v.normal + v.co.cross((0, 0, 0.4))).normalized() for v in data.vertices]
    )


def dense_flat_mesh():
    b.terrain(360, 5).data.shade_flat()


def n_gons():
    b.add(b.mesh([(0, 0, 0), (2, 0, 0), (2, 2, 0), (1, 0.5, 0), (0, 2, 0)], [range(5)]), (-1, -1, 0))


def text():
    b.add(b.assign(bpy.data.curves.new("Text", "FONT"), body="AO", extrude=0.2, size=2), (-1, 0, 0))


def curve():
    bpy.ops.curve.primitive_bezier_circle_add()
    bpy.context.object.data.bevel_depth = 0.3


def surface():
    bpy.ops.surface.primitive_nurbs_surface_torus_add()


def metaballs():
    for x in (-0.6, 0.6):
        bpy.ops.object.metaball_add(location=(x, 0, 0.5), radius=1.2)


def mirrored():
    b.monkey((-1, 0, 0.5), scale=(-1, 1, 1))
    b.cube(1, (1, 0, 0.5), scale=(-1, -1, -1))


def stretched():
    b.ball(scale=(2, 0.5, 1), rotation_euler=(0.3, 0.4, 0.5))


def zero_scale():
    b.cube(2, scale=(1, 1, 0))
    b.ball(scale=(0, 0, 0))


def back_faces():
    b.ball().data.flip_normals()
    b.plane(3, rotation_euler=(3.1, 0, 0))


def no_faces():
    b.cube()
    b.add(bpy.data.meshes.new("Empty"))
    edges = bpy.data.meshes.new("Edges")
    edges.from_pydata([(0, 0, 0), (2, 2, 2), (1, 0, 3)], [(0, 1)], [])
    b.add(edges)


def point_cloud():
    geometry_nodes(
        b.cube(1.5),
        lambda tree, mesh: b.node(tree, "GeometryNodeMeshToPoints", {"Mesh": mesh, "Radius": 0.45}).outputs[
            0
        ],
    )
    b.cube(1.4)


def hair_curves():
    data = bpy.data.hair_curves.new("Hair")
    data.add_curves([4] * 4)
    points = [(x - 1.5 + 0.1 * z * z, 0.1 * z, 0.5 * z - 0.3) for x in range(4) for z in range(4)]
    data.attributes["position"].data.foreach_set("vector", np.ravel(points))
    data.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.12] * 16)
    b.add(data)
    b.plane(3, (0, 0, -0.4))


def particle_hair():
    obj = b.plane(3, rotation_euler=(0.2, 0, 0))
    settings = obj.modifiers.new("Hair", "PARTICLE_SYSTEM").particle_system.settings
    b.assign(settings, type="HAIR", count=8, hair_length=1.2, radius_scale=0.15, tip_radius=0.5)


def linked_duplicates():
    data = b.monkey((0, 0, 0.5)).data
    for x in (-1.5, 1.5):
        b.add(data, (x, 0, 0.5), scale=(0.5, -0.5, 0.5))


def collection_instances():
    collection = bpy.data.collections.new("Parts")
    for obj in (b.cube(0.7), b.ball(0.4, (0, 0, 1.2))):
        b.scene().collection.objects.unlink(obj)
        collection.objects.link(obj)
    for x in (-1, 1):
        b.add(
            None,
            (x, 0, 0),
            instance_type="COLLECTION",
            instance_collection=collection,
            rotation_euler=(0, x / 3, 0),
        )


def vertex_instances():
    b.ball(0.5, parent=b.plane(2, instance_type="VERTS", show_instancer_for_render=False))


def particle_instances():
    settings = b.plane(3).modifiers.new("Scatter", "PARTICLE_SYSTEM").particle_system.settings
    b.assign(
        settings,
        type="HAIR",
        count=20,
        render_type="OBJECT",
        instance_object=b.cube(1, (0, 0, 9)),
        particle_size=0.1,
    )


def nested_node_instances():
    def build(tree, points):
        shape = b.node(tree, "GeometryNodeMeshCone").outputs[0]
        for scale in (0.5, 0.4):
            inputs = {"Points": points, "Instance": shape, "Scale": (scale,) * 3}
            shape = b.node(tree, "GeometryNodeInstanceOnPoints", inputs).outputs[0]
        return shape

    geometry_nodes(b.plane(2), build)


INSTANCED = [
    linked_duplicates,
    collection_instances,
    vertex_instances,
    particle_instances,
    nested_node_instances,
]
KINDS = [
    modifiers,
    armature,
    shape_keys,
    sharp_edges,
    custom_normals,
    dense_flat_mesh,
    n_gons,
    text,
    curve,
    surface,
    metaballs,
    mirrored,
    stretched,
    zero_scale,
    back_faces,
    no_faces,
    *INSTANCED,
    *(pytest.param(kind, marks=pytest.mark.core) for kind in (point_cloud, hair_curves, particle_hair)),
]


@pytest.fixture(autouse=True)
def stage(scene):
    b.resize((160, 120))
    b.world()
    b.camera()


@pytest.mark.parametrize("build", KINDS)
def test_coverage_depth_and_normals_match_cycles(build):
    build()
    assert_geometry_matches_cycles()


@pytest.mark.parametrize(("build", "meshes"), list(zip(INSTANCED, (1, 2, 1, 2, 1), strict=True)))
def test_an_instanced_mesh_is_uploaded_once(build, meshes):
    final_render.release()
    build()
    r.alchemy(samples=1)
    assert work["mesh_uploads"] == meshes


@pytest.mark.core
def test_each_face_takes_its_slot_and_an_index_beyond_them_takes_the_last():
    cube = b.cube(2, material=b.matte((1, 0, 0)))
    for material in (None, b.matte((0, 0, 1))):
        cube.data.materials.append(material)
    cube.data.polygons.foreach_set("material_index", [0, 0, 1, 0, 0, 40])
    ours, theirs = r.alchemy("diffuse_color", samples=1), r.cycles("diffuse_color", samples=1, sharp=True)
    assert ours["diffuse_color"].max(axis=(0, 1)) == pytest.approx((1, 0.8, 1), abs=0.05)
    assert r.relative_error(ours["diffuse_color"], theirs["diffuse_color"]) < 0.02


def test_linked_duplicates_can_have_materials_of_their_own():
    first = b.cube(1, (-1, 0, 0.5), material=b.matte((1, 0, 0)))
    b.assign(b.add(first.data, (1, 0, 0.5)).material_slots[0], link="OBJECT", material=b.matte((0, 1, 0)))
    assert r.alchemy("diffuse_color")["diffuse_color"].max(axis=(0, 1)) == pytest.approx((1, 1, 0))


def test_a_volume_whose_file_is_gone_gives_one_warning_that_names_it():
    b.cube()
    volume = b.assign(bpy.data.volumes.new("Fog"), filepath="//gone.vdb")
    fog = b.add(volume, parent=b.plane(2, instance_type="VERTS"))
    assert (r.alchemy("depth")["depth"] < FAR).any()
    assert len(warnings()) == 1
    assert fog.name in warnings()[0]


def test_faces_on_nan_or_infinite_vertices_are_left_out():
    data = b.terrain(10, 4).data
    whole = (r.alchemy("depth")["depth"] < FAR).sum()
    data.vertices[60].co.x, data.vertices[25].co.z = np.nan, np.inf
    passes = r.alchemy("depth")
    assert np.isfinite(passes["combined"]).all()
    assert 0.8 * whole < (passes["depth"] < FAR).sum() < whole


def test_far_surfaces_are_ordered_under_a_tiny_clip_start(scene):
    b.assign(scene.camera.data, clip_start=1e-4, clip_end=1e5)
    b.aim(b.assign(scene.camera, location=(0, -300, 400)), (0, 0, 0))
    b.plane(2000, material=b.matte((1, 0, 0)))
    b.plane(2000, (0, 0, 0.05), material=b.matte((0, 1, 0)))
    b.plane(2000, (0, 0, -0.05), material=b.matte((0, 0, 1)))
    assert r.alchemy("diffuse_color")["diffuse_color"][..., 1].min() > 0.99
