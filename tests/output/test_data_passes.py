"""Vector, UV, AOVs and Cryptomatte, against Cycles' files."""

import bpy
import numpy as np
import OpenEXR
import pytest
from support import animate, corner_scene, eroded

from blender_alchemy_ao import ENGINE_ID
from harness import building as b
from harness import rendering as r


def _both(scene, folder):
    """Every pass of our file and of Cycles'."""
    r.use_cycles(32, 0)
    r.use_format("OPEN_EXR_MULTILAYER", "32")
    for engine in (ENGINE_ID, "CYCLES"):
        b.assign(scene.render, engine=engine, filepath=str(folder / f"{engine}.exr"))
        bpy.ops.render.render(write_still=True)
        yield {
            name.partition(".")[2]: pixels for name, pixels in r.read_exr(folder / f"{engine}.exr").items()
        }


@pytest.mark.parametrize("moving", ["object", "camera", "shape"])
def test_vector(scene, moving):
    camera = corner_scene()
    cube = scene.objects["Cube"]
    if moving == "shape":
        cube.shape_key_add()
        key = cube.shape_key_add()
        key.data[7].co.z += 1
        animate(key, "value", 0, 0.3, 1)
    else:
        obj = cube if moving == "object" else camera
        start = np.array(obj.location)
        animate(obj, "location", start, start + np.array((0.1, 0, 0.1)), start + np.array((0.4, 0.1, 0)))
    scene.frame_set(2)
    ours, theirs = r.alchemy("vector")["vector"], r.cycles("vector")["vector"]
    assert np.abs(theirs).max() > 1
    assert np.abs(ours - theirs).mean() <= 0.08 * np.abs(theirs).mean()


def test_uv():
    corner_scene()
    assert r.relative_error(r.alchemy("uv")["uv"], r.cycles("uv")["uv"]) <= 0.02


@pytest.mark.core
def test_aovs_of_materials_and_the_world(scene, tmp_path):
    corner_scene()
    tree = scene.objects["Ball"].data.materials[0].node_tree
    b.node(tree, "OutputAOV", {"Color": b.node(tree, "NewGeometry").outputs["Normal"]}, aov_name="My tint")
    b.node(scene.objects["Cube"].data.materials[0].node_tree, "OutputAOV", {"Value": 0.7}, aov_name="Dirt")
    b.node(scene.world.node_tree, "OutputAOV", {"Color": (0.2, 0.4, 0.6)}, aov_name="My tint")
    scene.objects["Plane"].scale *= 0.2
    for name, kind in (("My tint", "COLOR"), ("Dirt", "VALUE")):
        b.assign(scene.view_layers[0].aovs.add(), name=name, type=kind)
    ours, theirs = _both(scene, tmp_path)
    for name in ("My tint", "Dirt"):
        assert np.abs(ours[name] - theirs[name]).mean() <= 0.04 * np.abs(theirs[name]).mean()


@pytest.mark.core
@pytest.mark.parametrize("budget", [2048, 2])
def test_cryptomatte_has_cycles_ids_coverage_and_manifest(scene, tmp_path, budget):
    corner_scene()
    scene.alchemy_ao.memory_budget = budget
    kinds = ("Object", "Material", "Asset")
    b.assign(scene.view_layers[0], **{f"use_pass_cryptomatte_{kind.lower()}": True for kind in kinds})
    ours, theirs = _both(scene, tmp_path)
    for kind in kinds:
        pairs = [
            np.concatenate([found[f"Crypto{kind}0{level}"] for level in range(3)], axis=-1)
            for found in (ours, theirs)
        ]
        assert (np.diff(pairs[0][..., 1::2]) <= 0).all()
        for wanted in set(np.unique(pairs[1][..., 0])) - {0}:
            mine, other = ((p[..., 1::2] * (p[..., ::2] == wanted)).sum(axis=-1) for p in pairs)
            assert np.abs(mine - other).mean() <= 0.01
            assert (mine[eroded(other > 0.999)] == 1).all()
    with OpenEXR.File(str(tmp_path / f"{ENGINE_ID}.exr")) as file:
        manifests = [text for key, text in file.header().items() if key.endswith("/manifest")]
    assert sum('"Ball"' in text for text in manifests) == 2


@pytest.mark.skipif(bpy.app.version >= (5, 0, 0), reason="the compositor's API changed")
def test_the_compositors_node_picks_a_matte_by_name(scene):
    corner_scene()
    b.resize((192, 144))
    scene.view_layers[0].use_pass_cryptomatte_object = True
    r.use_cycles(64, 0)
    scene.use_nodes = True
    tree, mattes = scene.node_tree, []
    for engine in (ENGINE_ID, "CYCLES"):
        scene.render.engine = engine
        pick = b.assign(tree.nodes.new("CompositorNodeCryptomatteV2"), scene=scene, matte_id="Cube")
        tree.links.new(pick.outputs["Matte"], tree.nodes["Composite"].inputs[0])
        scene.view_settings.view_transform = "Raw"
        mattes.append(np.array(r.render_picture(engine))[..., 0] / 255)
    error = np.abs(mattes[0] - mattes[1]).sum() / mattes[1].sum()
    assert error <= 0.02
