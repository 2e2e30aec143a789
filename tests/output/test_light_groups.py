"""Light groups against Cycles', and the mixer."""

import bpy
import glassware
import numpy as np
import pytest
from support import warnings

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.ui import compositor_trees
from harness import building as b
from harness import rendering as r
from harness import rooms

NAMES = ("Lamp", "Left", "Right", "Sky")


@pytest.fixture(autouse=True)
def _room(scene):
    for name in NAMES:
        scene.view_layers[0].lightgroups.add(name=name)
    rooms.room((4, 4, 2.5), 0.1, b.matte((0.7, 0.6, 0.5)), windows=[(-1, 1, 0.8, 2.2)])
    b.world((1, 1.5, 2)).lightgroup = "Sky"
    b.lamp("POINT", (0, 0, 2), energy=20).lightgroup = "Lamp"
    shared = rooms.glow((1, 0.3, 0.1), 10)
    for name, x in (("Left", -1.2), ("Right", 0.6)):
        b.ball(0.2, (x, 1, 0.5), 12, material=shared, lightgroup=name)
    b.camera((1.5, -1.8, 1.3), (-0.5, 1, 1), lens=20)


def _passes(engine, tmp_path):
    r.use_format("OPEN_EXR_MULTILAYER", "32")
    b.assign(b.scene().render, engine=engine, filepath=str(tmp_path / "frame.exr"), use_compositing=False)
    bpy.ops.render.render(write_still=True)
    found = r.read_exr(tmp_path / "frame.exr")
    return found["ViewLayer.Combined"][..., :3], {
        name: found[f"ViewLayer.Combined_{name}"][..., :3] for name in NAMES
    }


def test_each_group_is_that_of_cycles_and_they_add_up(tmp_path):
    r.use_cycles(128, 8)
    combined, ours = _passes(ENGINE_ID, tmp_path)
    assert not warnings()
    assert np.allclose(sum(ours.values()), combined, rtol=1e-4, atol=1e-6)
    for name, theirs in _passes("CYCLES", tmp_path)[1].items():
        assert r.relative_error(glassware.blocks(ours[name], 8), glassware.blocks(theirs, 8)) < 0.15, name


def test_a_light_in_no_group_is_in_no_pass(scene, tmp_path):
    scene.objects["Lamp"].lightgroup = ""
    combined, groups = _passes(ENGINE_ID, tmp_path)
    assert groups["Lamp"].max() == 0
    scene.objects["Lamp"].hide_render = True
    assert r.relative_error(sum(groups.values()), _passes(ENGINE_ID, tmp_path)[0]) < 0.05
    assert combined.mean() > 1.2 * sum(groups.values()).mean()


@pytest.mark.core
def test_the_mixer_scales_each_group_and_keeps_its_values_when_it_grows(scene, tmp_path):
    b.assign(scene.alchemy_ao, samples=1, **r.PLAIN)
    if hasattr(scene.render, "compositor_device"):
        scene.render.compositor_device = "CPU"
    combined, groups = _passes(ENGINE_ID, tmp_path)

    def mixer():
        assert bpy.ops.alchemy_ao.add_light_mixer() == {"FINISHED"}
        (node,) = (node for node in compositor_trees.scene_tree(scene).nodes if node.type == "GROUP")
        return node

    mixer().inputs["Lamp Strength"].default_value = 3
    mixer().inputs["Sky Color"].default_value = (1, 0, 0, 1)
    scene.view_layers[0].lightgroups.add(name="Later")
    assert "Later Color" in mixer().inputs
    r.use_format("OPEN_EXR", "32")
    bpy.ops.render.render(write_still=True)
    wanted = combined + 2 * groups["Lamp"] - groups["Sky"] * (0, 1, 1)
    assert r.relative_error(r.read_exr(tmp_path / "frame.exr")[""], wanted) < 0.002
