"""The HDRI picker, and Set Up Studio."""

import bpy
import numpy as np
import pytest

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.studio import floor, softboxes, world
from harness import building as b
from harness import rendering as r


@pytest.mark.core
def test_picking_an_hdri_keeps_the_users_world_through_a_save(scene, tmp_path):
    b.world((1, 0, 0)).name = "Mine"
    b.camera()
    assert scene.alchemy_ao_hdri == "OTHER"
    for choice in ("sunset.exr", "SOFTBOXES"):
        scene.alchemy_ao_hdri = choice
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    assert b.scene().alchemy_ao_hdri == "SOFTBOXES"
    assert sorted(bpy.data.worlds.keys()) == ["HDRI", "Mine"]
    assert r.alchemy()["combined"][0, 0, :3] == pytest.approx([0.5] * 3, abs=0.02)


def test_a_file_of_the_users_turns_and_dims_as_in_cycles(scene, tmp_path):
    b.camera()
    r.to_picture(np.linspace(0, 1, 64)[None, :, None].repeat(32, 0).repeat(3, 2)).save(tmp_path / "sky.png")
    (tmp_path / "words.hdr").write_text("no picture")
    with pytest.raises(RuntimeError, match=r"words\.hdr"):
        bpy.ops.alchemy_ao.open_hdri(filepath=str(tmp_path / "words.hdr"))
    assert scene.world is None
    bpy.ops.alchemy_ao.open_hdri(filepath=str(tmp_path / "sky.png"))
    first = r.alchemy()["combined"]
    nodes = world.hdri_nodes(scene.world)
    nodes.mapping.inputs["Rotation"].default_value[2] = 3
    nodes.background.inputs["Strength"].default_value = 0.5
    turned = r.alchemy()["combined"]
    assert (
        r.relative_error(turned, r.cycles(samples=1)["combined"])
        < 0.02
        < 0.3
        < r.relative_error(turned, first / 2)
    )


def test_set_up_studio_follows_the_subject_and_keeps_a_chosen_hdri(scene):
    assert bpy.ops.alchemy_ao.set_up_studio() == {"CANCELLED"}
    card = b.plane(2, (0, 0, 5))
    b.hdri("city")
    for card.location.z in (5, 9):
        bpy.ops.alchemy_ao.set_up_studio()
        assert floor.floor_of(scene).location.z == pytest.approx(card.location.z, abs=0.01)
    assert len(scene.objects) == 2
    assert (scene.render.engine, scene.alchemy_ao_hdri) == (ENGINE_ID, "city.exr")
    assert scene.alchemy_ao.radius == pytest.approx(0.283, rel=0.01)


def test_a_scene_with_a_floor_gets_no_second_one(scene):
    b.cube()
    b.plane()
    bpy.ops.alchemy_ao.set_up_studio()
    assert floor.floor_of(scene) is None


@pytest.mark.core
def test_the_camera_sees_a_clean_backdrop_and_the_light_is_the_softboxes(scene):
    b.ball(1, material=b.material(inputs={"Metallic": 1, "Roughness": 0.2}))
    b.camera((0, 6, -0.5), (0, 0, 1), lens=14)  # it looks into the key light
    scene.alchemy_ao_hdri = "SOFTBOXES"
    for _ in range(2):
        bpy.ops.alchemy_ao.set_up_studio()
    assert [node.type for node in scene.world.node_tree.nodes].count("MIX_SHADER") == 1
    r.use_cycles(1, 0)  # first, since both of our pictures follow its Filter Glossy
    clean = r.alchemy("position")
    is_ball = np.abs(np.linalg.norm(clean["position"][..., :3], axis=-1) - 1) < 0.01
    for picture in (clean, r.cycles(samples=1)):
        assert picture["combined"][-20:, :, :3] == pytest.approx(softboxes.BACKDROP, rel=0.001)
    world.hdri_nodes(scene.world).backdrop.mix.mute = True
    bare = r.alchemy()["combined"]
    assert np.ptp(bare[-20:, :, 0]) > 2
    assert np.median(np.abs(bare - clean["combined"])[is_ball][:, :3]) < 0.001
    scene.alchemy_ao_hdri = "sunset.exr"
    assert (scene.alchemy_ao_hdri, len(bpy.data.worlds)) == ("sunset.exr", 1)
