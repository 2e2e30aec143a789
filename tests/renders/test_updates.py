"""An animation uploads only what changed, and no frame depends on another."""

import os
from pathlib import Path

import bpy
import numpy as np
import pytest
from support import animate, corner_scene, geometry_nodes, work_per_frame

from harness import building as b
from harness import rendering as r


def _uploads(folder, frames):
    return [(frame["mesh_uploads"], frame["record_uploads"]) for frame in work_per_frame(folder, frames)[1:]]


def _assert_last_frame_is_as_if_alone(folder, frame):
    b.scene().frame_set(frame)
    assert np.array_equal(r.read_exr(folder / f"{frame:04d}.exr")[""], r.alchemy()["combined"])


@pytest.mark.core
def test_moving_uploads_a_record_deforming_a_mesh_and_the_camera_nothing(scene, tmp_path):
    animate(corner_scene(), "location", (3, -4, 2.6), *[(3, -5, 2.6)] * 3)
    b.lamp("SUN", (1, 1, 3))
    animate(scene.objects["Cube"], "location", (0, 0, 1), (0, 0, 1), (1, 0, 1), (1, 0, 1))
    animate(scene.objects["Ball"].modifiers.new("Swell", "DISPLACE"), "strength", 0, 0, 0, 0.5)
    assert _uploads(tmp_path, 4) == [(0, 0), (0, 1), (1, 0)]
    _assert_last_frame_is_as_if_alone(tmp_path, 4)


def test_moving_node_instances_uploads_no_mesh(tmp_path):
    corner_scene()

    def build(tree, points):
        seconds = b.node(tree, "GeometryNodeInputSceneTime").outputs["Frame"]
        inputs = {
            "Points": points,
            "Instance": b.node(tree, "GeometryNodeMeshCone").outputs[0],
            "Rotation": seconds,
        }
        return b.node(tree, "GeometryNodeInstanceOnPoints", inputs).outputs[0]

    geometry_nodes(b.plane(2), build)
    assert _uploads(tmp_path, 3) == [(0, 4), (0, 4)]
    _assert_last_frame_is_as_if_alone(tmp_path, 3)


@pytest.mark.parametrize(
    ("path", "values"),
    [("hide_render", (False, True)), ("hide_render", (True, False)), ("visible_camera", (True, False)),
     ("color", ((1, 1, 1, 1), (1, 0, 0, 1))), ("scale", ((1, 1, 1), (0, 0, 0)))],
)  # fmt: skip
def test_an_animated_switch_reaches_the_frame(path, values, scene, tmp_path):
    corner_scene()
    scene.alchemy_ao.estimator = "VOXEL"
    tree = scene.objects["Cube"].active_material.node_tree
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], b.node(tree, "ObjectInfo").outputs["Color"])
    animate(scene.objects["Cube"], path, *values)
    work_per_frame(tmp_path, 2)
    assert not np.array_equal(*(r.read_exr(path)[""] for path in tmp_path.iterdir()))
    _assert_last_frame_is_as_if_alone(tmp_path, 2)


def test_a_moving_parent_carries_its_children_and_instances(scene, tmp_path):
    corner_scene()
    parent = b.add(None)
    scene.objects["Cube"].parent = parent
    b.ball(0.2, parent=b.plane(2, (0, 0, 2), instance_type="VERTS", parent=parent))
    b.lamp("POINT", (1, -1, 3), energy=100).parent = parent
    animate(parent, "location", (0, 0, 0), (0.5, 0, 0))
    work_per_frame(tmp_path, 2)
    _assert_last_frame_is_as_if_alone(tmp_path, 2)


def test_an_animated_value_inside_a_group_reaches_the_frame(scene, tmp_path):
    corner_scene()
    group = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    group.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketFloat")
    value = b.node(group, "Value").outputs[0]
    b.node(group, "NodeGroupOutput", {0: value})
    for tree, name in (
        (scene.objects["Cube"].active_material.node_tree, "Shader"),
        (scene.world.node_tree, "Background"),
    ):
        b.feed(tree, tree.nodes[name].inputs["Color"], b.node(tree, "Group", node_tree=group).outputs[0])
    animate(value, "default_value", 0.2, 0.9)
    work_per_frame(tmp_path, 2)
    _assert_last_frame_is_as_if_alone(tmp_path, 2)


@pytest.mark.slow
def test_memory_is_flat_over_500_frames(scene, tmp_path):
    corner_scene()
    b.resize((48, 32))
    b.lamp("SUN", (1, 1, 3))
    b.assign(scene.alchemy_ao, samples=2, shadow_resolution=256, far_light_resolution=16)
    scene.objects["Ball"].modifiers.new("Wave", "WAVE")
    scene.objects["Cube"].driver_add("rotation_euler", 2).driver.expression = "frame / 50"
    scene.objects["Cube"].active_material.node_tree.nodes["Shader"].inputs["Color"].driver_add(
        "default_value", 0
    ).driver.expression = "frame / 500"
    resident = []

    def note(*_):
        resident.append(int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE"))

    bpy.app.handlers.render_post.append(note)
    frames = work_per_frame(tmp_path, 500)
    bpy.app.handlers.render_post.remove(note)
    assert frames[-1]["mesh_uploads"] == frames[-1]["trees"] == 1
    assert resident[-1] <= 1.05 * resident[50]
