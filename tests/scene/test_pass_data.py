"""What the Cryptomatte, Vector, UV and AOV passes are drawn from."""

import json

import bpy
import numpy as np
import OpenEXR
import pytest
from scene_reading import instanced, read_in_render
from support import animate

from blender_alchemy_ao.data.scene import DEFAULT_UV, TO_NEXT, TO_PREVIOUS
from harness import building as b
from harness import rendering as r


def _read():
    return read_in_render(lambda sync, _, depsgraph: sync.read(depsgraph))


def test_nothing_is_added_while_the_passes_are_off():
    b.camera()
    material = b.matte()
    b.node(material.node_tree, "OutputAOV", aov_name="Dirt")
    b.cube(material=material)
    data = _read()
    assert (data.mattes, data.motion, data.records.shape[1]) == (None, None, 5)
    assert not data.groups[0].batch_key.mesh.attributes
    assert not any(tree.aovs for tree in data.materials.values())


@pytest.mark.core
def test_mattes_have_cycles_ids_and_manifests(scene, tmp_path):
    b.camera((0, 0, 9), (0, 0, 0))
    rig = b.add(None, parent=b.add(None, name="Root"))
    b.cube(1, (-2, 0, 0), name="Würfel 7", parent=rig, material=b.assign(b.matte(), name="Rust"))
    instanced(b.ball(0.5, (2, 0, 0)))
    kinds = ("Object", "Asset", "Material")
    b.assign(scene.view_layers[0], **{f"use_pass_cryptomatte_{kind.lower()}": True for kind in kinds})
    data = _read()
    r.use_cycles(1, 0)
    r.use_format("OPEN_EXR_MULTILAYER", "32")
    b.assign(scene.render, engine="CYCLES", filepath=str(tmp_path / "frame.exr"))
    bpy.ops.render.render(write_still=True)
    with OpenEXR.File(scene.render.filepath, separate_channels=True) as file:
        header = dict(file.header())
        channels = {
            name.lower(): np.unique(c.pixels) for part in file.parts for name, c in part.channels.items()
        }
    ids = *data.records[:, data.mattes.column, :2].T.tolist(), data.mattes.materials.values()
    for kind, ours in zip(kinds, ids, strict=True):
        assert {0, *ours} == set(channels[f"viewlayer.crypto{kind.lower()}00.r"].tolist())
    assert data.mattes.metadata.keys() == {key for key in header if key.startswith("cryptomatte")}
    for key, text in data.mattes.metadata.items():
        if key.endswith("manifest"):
            assert len(json.loads(text)) == 2
            assert json.loads(text).items() <= json.loads(header[key]).items()
        else:
            assert text == header[key]


def test_aov_outputs_in_groups_and_the_world_get_trees_and_attributes(scene):
    b.camera()
    group = bpy.data.node_groups.new("Group", "ShaderNodeTree")
    b.node(
        group, "OutputAOV", {"Value": b.node(group, "NewGeometry").outputs["Pointiness"]}, aov_name="Edges"
    )
    material = b.matte()
    b.node(material.node_tree, "Group", node_tree=group)
    b.node(material.node_tree, "OutputAOV", aov_name="Unlisted")
    b.node(b.world().node_tree, "OutputAOV", {"Color": (0.25, 0.5, 0.75)}, aov_name="Tint")
    b.cube(material=material)
    for name, kind in (("Edges", "VALUE"), ("Tint", "COLOR")):
        b.assign(scene.view_layers[0].aovs.add(), name=name, type=kind)
    scene.view_layers[0].use_pass_uv = True
    data = _read()
    (tree,) = data.materials.values()
    assert (list(tree.aovs), list(data.world.aovs)) == (["Edges"], ["Tint"])
    assert [0.25, 0.5, 0.75, 0] in data.world.aovs["Tint"].values.tolist()
    assert data.groups[0].batch_key.mesh.attributes.keys() == {DEFAULT_UV, *tree.aovs["Edges"].attributes}


def _moving_scene():
    """A cube that moves, an instance that moves, a plane that deforms, and a camera that moves."""
    animate(b.camera(), "location", (4, -5, 1), (4, -5, 2), (4, -5, 4))
    animate(b.cube(), "location", (0, 0, 0), (1, 0, 0), (3, 0, 0))
    animate(instanced(b.ball()), "location", (0, 1, 0), (0, 2, 0), (0, 4, 0))
    sheet = b.plane(2)
    sheet.shape_key_add()
    key = sheet.shape_key_add()
    for point in key.data:
        point.co.z = 1
    animate(key, "value", 0, 0.25, 1)
    b.scene().frame_set(2)


@pytest.mark.core
def test_motion_holds_the_frames_on_both_sides():
    _moving_scene()
    data = read_in_render(lambda sync, engine, depsgraph: sync.read_with_motion(engine, depsgraph))
    column = data.motion.column
    places = data.records[:, [*range(column, column + 3), 0, 1, 2, *range(column + 3, column + 6)], 3]
    assert sorted(places.tolist()) == sorted(
        [[0] * 9, [0, 1, 0, 0, 2, 0, 0, 4, 0], [0, 0, 0, 1, 0, 0, 3, 0, 0]]
    )
    rises = [
        [g.batch_key.mesh.attributes[item][:, 2].mean() for item in (TO_PREVIOUS, TO_NEXT)]
        for g in data.groups
    ]
    assert sorted(rises) == [[-0.25, 0.75], [0, 0], [0, 0]]
    assert [view.eye[2] for view in data.motion.views[""]] == [1, 4]
    assert b.scene().frame_current == 2


@pytest.mark.core
def test_a_read_after_the_engine_sets_a_subframe_sees_what_moved():
    _moving_scene()
    animate(b.lamp("POINT", (0, 0, 0)), "location", (0, 0, 1), (0, 0, 2), (0, 0, 3))

    def steps(sync, engine, depsgraph):
        found = [sync.read(depsgraph)]
        for time in ((2, 0.25), (2, 0.5), (2, 0)):
            engine.frame_set(*time)
            sync.note(depsgraph)
            found.append(sync.read(depsgraph))
        return found

    states = [
        (
            *data.records[:, :2, 3].max(axis=0),
            data.lamps[0].position[2],
            sum(g.batch_key.mesh.box[0, 2] for g in data.groups),
        )
        for data in read_in_render(steps)
    ]
    assert (np.diff(states[:3], axis=0) > 0).all()
    assert states[3] == states[0]
