"""`alchemy-ao bake` gives a .blend's model as it is rendered."""

import bpy
import numpy as np
import pytest
from gltf import Model
from mathutils import Matrix
from support import animate, geometry_nodes

from harness import building as b

pytestmark = pytest.mark.slow


def _baked(cli, *arguments):
    bpy.ops.wm.save_as_mainfile(filepath=str(cli.folder / "in.blend"), copy=True)
    result = cli("bake", "in.blend", "--size", "128", *arguments)
    assert result.returncode == 0, result.stderr
    return Model(cli.folder / "in_ao.glb"), result.stderr


def _half(name, y):
    half = b.assign(b.cube(1, (0, y, 0)), name=name)
    half.data.transform(Matrix.Translation((2, 0, 0)))
    half.modifiers.new("Mirror", "MIRROR")
    return half


def _rig(obj):
    rig = b.add(bpy.data.armatures.new("Rig"), obj.location)
    bpy.context.view_layer.objects.active = rig
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones.new("Bone").tail = (0, 0, 1)
    bpy.ops.object.mode_set(mode="OBJECT")
    obj.vertex_groups.new(name="Bone").add(range(len(obj.data.vertices)), 1, "REPLACE")
    obj.modifiers.new("Rig", "ARMATURE").object = rig
    return rig.pose.bones[0]


def test_modifiers_are_applied_as_rendered_beside_shape_keys_and_bones(cli):
    keyed, rigged = _half("Keyed", 0), _half("Rigged", 3)
    keyed.shape_key_add()
    raised = keyed.shape_key_add(name="Raised")
    for point in raised.data:
        point.co.z += 1
    animate(raised, "value", 0, 1)
    animate(_rig(rigged), "location", (0, 0.5, 0), (0, 2, 0))
    smooth = b.assign(b.cube(1, (0, 6, 0)), name="Smooth")
    b.assign(smooth.modifiers.new("Fine", "SUBSURF"), levels=0, render_levels=2)
    smooth.data.color_attributes.new("Unused", "FLOAT_COLOR", "POINT").data.foreach_set(
        "color", [1, 0, 0, 1] * 8
    )
    b.scene().frame_set(1)
    model, warnings = _baked(cli)

    (keyed,), (rigged,), (smooth,) = (model.primitives(model.node(n)) for n in ("Keyed", "Rigged", "Smooth"))
    for whole in (keyed, rigged):
        points = model.corners(whole)
        assert (*points.min(axis=0)[:2], *points.max(axis=0)[:2]) == pytest.approx((-2.5, -0.5, 2.5, 0.5))
    assert model.corners(keyed, target=0) == pytest.approx(np.tile((0, 1, 0), (72, 1)))
    assert model.json["meshes"][model.node("Keyed")["mesh"]]["extras"]["targetNames"] == ["Raised"]
    assert ("skin" in model.node("Rigged"), "WEIGHTS_0" in rigged["attributes"]) == (True, True)
    assert {"weights", "translation"} <= {path for _, path in _animated(model)}
    assert (len(model.corners(smooth)), "COLOR_0" in smooth["attributes"], warnings) == (
        6 * 16 * 6,
        False,
        "",
    )


def _animated(model):
    """The last value of each channel that changes, by its node's name and its path."""
    return {
        (model.json["nodes"][channel["target"]["node"]]["name"], channel["target"]["path"]): values[-1]
        for animation in model.json["animations"]
        for channel in animation["channels"]
        for values in [model.array(animation["samplers"][channel["sampler"]]["output"])]
        if np.ptp(values, axis=0).any()
    }


def test_text_and_instances_keep_their_animation(cli):
    b.scene().frame_end = 2
    word = b.assign(b.add(b.assign(bpy.data.curves.new("Word", "FONT"), body="AO", extrude=0.1)), name="Word")
    animate(word, "location", (0, 3, 0), (1, 3, 0))
    parts = bpy.data.collections.new("Parts")
    parts.objects.link(part := b.assign(b.cube(), name="Part"))
    b.scene().collection.objects.unlink(part)
    animate(part, "location", (0, 0, 0), (0, 0, 3))
    holder = b.assign(b.add(None), name="Holder", instance_type="COLLECTION", instance_collection=parts)
    animate(holder, "location", (5, 0, 0), (7, 0, 0))
    b.scene().frame_set(1)
    model, warnings = _baked(cli)

    moved = {name: list(last) for (name, path), last in _animated(model).items() if path == "translation"}
    assert (moved, warnings) == ({"Word": [1, 0, -3], "Holder": [7, 0, 0], "Part": [0, 3, 0]}, "")
    assert sum("mesh" in node for node in model.json["nodes"]) == 2


def test_what_gltf_cannot_hold_gets_a_warning(cli):
    b.scene().frame_end = 2
    marble = b.assign(b.material(), name="Marble")
    tree = marble.node_tree
    b.feed(tree, tree.nodes["Shader"].inputs["Base Color"], b.node(tree, "TexNoise").outputs["Color"])
    b.assign(b.plane(2, material=marble), name="Flag").modifiers.new("Wave", "WAVE").speed = 1
    b.assign(b.add(bpy.data.lights.new("Panel", "AREA")), name="Panel")
    dust = b.assign(b.cube(), name="Dust")
    geometry_nodes(dust, lambda tree, mesh: b.node(tree, "GeometryNodeMeshToPoints", {0: mesh}).outputs[0])
    b.scene().frame_set(1)
    warnings = _baked(cli)[1]
    assert all(f'"{name}"' in warnings for name in ("Marble", "Flag", "Panel", "Dust")), warnings
