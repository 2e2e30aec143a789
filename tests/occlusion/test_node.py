"""The Ambient Occlusion shader node, against Cycles' diffuse colour."""

import numpy as np
import pytest
from support import corner_scene, warnings

from blender_alchemy_ao.counters import work
from harness import building as b
from harness import rendering as r


def _paint(color_of):
    """Gives every mesh the colour that `color_of(tree)` returns."""
    material = b.matte()
    tree = material.node_tree
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], color_of(tree))
    for obj in b.scene().objects:
        if obj.type == "MESH":
            obj.data.materials[0] = material
    return tree


def _ao(tree, inputs, **values):
    return b.node(tree, "AmbientOcclusion", inputs, name="AO", **values).outputs


def _dirt(tree, distance):
    mask = b.node(tree, "MapRange", {0: _ao(tree, {"Distance": distance})["AO"], 1: 0.5, 2: 0.95}).outputs[0]
    return b.node(tree, "MixRGB", {0: mask, 1: (0.1, 0.05, 0.02), 2: (0.8, 0.8, 0.7)}).outputs[0]


def _two_distances(tree):
    near, far = (_ao(tree, {"Distance": distance})["AO"] for distance in (0.15, 2))
    return b.node(tree, "CombineXYZ", {0: near, 1: far, 2: near}).outputs[0]


def _varying_distance(tree):
    distance = b.node(tree, "Math", {0: b.node(tree, "TexChecker", {"Scale": 1.5}).outputs["Fac"], 1: 0.3})
    return _ao(tree, {"Distance": distance.outputs[0]})["AO"]


CASES = {
    "short dirt": lambda tree: _dirt(tree, 0.3),
    "long dirt": lambda tree: _dirt(tree, 1.5),
    "colour": lambda tree: _ao(tree, {"Color": (0.9, 0.4, 0.1)})["Color"],
    "inside": lambda tree: _ao(tree, {"Distance": 0.3}, inside=True)["AO"],
    "two distances": _two_distances,
    "varying distance": _varying_distance,
}


@pytest.mark.parametrize(("case", "kind"), [*((case, "PERSP") for case in CASES), ("long dirt", "ORTHO")])
def test_the_node_matches_cycles(case, kind):
    b.resize((96, 72))
    corner_scene(type=kind, lens=65, ortho_scale=3.5)
    _paint(CASES[case])
    theirs = r.cycles("diffuse_color", samples=32)["diffuse_color"]
    ours = r.alchemy("diffuse_color")["diffuse_color"]
    assert not warnings()
    # Only where there is dirt, or the open floor would hide any error.
    dirty = theirs[..., :3].sum(axis=-1) < 0.95 * np.percentile(theirs[..., :3].sum(axis=-1), 99)
    assert dirty.mean() > 0.05
    assert r.relative_error(ours, theirs, dirty) < 0.1


def test_dragging_the_distance_compiles_nothing():
    corner_scene()
    node = _paint(CASES["colour"]).nodes["AO"]
    far = r.alchemy("diffuse_color", samples=1)["diffuse_color"]
    work.clear()
    node.inputs["Distance"].default_value, node.only_local = 0.2, True
    assert r.alchemy("diffuse_color")["diffuse_color"].mean() > far.mean()
    assert not work["programs"]


def test_only_local_leaves_out_the_other_objects():
    corner_scene()
    node = _paint(CASES["colour"]).nodes["AO"]
    everything = r.cycles("diffuse_color", samples=32)["diffuse_color"]
    node.only_local = True
    theirs = r.cycles("diffuse_color", samples=32)["diffuse_color"]
    changed = np.abs(theirs - everything).sum(axis=-1) > 0.2
    assert changed.mean() > 0.02
    assert r.relative_error(r.alchemy("diffuse_color")["diffuse_color"], theirs, changed) < 0.05
    assert not warnings()
