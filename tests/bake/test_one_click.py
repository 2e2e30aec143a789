"""Bake AO, for objects that are not set up for it."""

import tracemalloc

import bpy
import numpy as np
import pytest
from support import press_escape_while_baking, warnings

from blender_alchemy_ao.cli.output import glb
from harness import baking
from harness import building as b


def _bake(*objects, **options):
    baking.select(*objects)
    return bpy.ops.alchemy_ao.bake_occlusion(size=64, **options)


def _bare(obj):
    obj.data.uv_layers.remove(obj.data.uv_layers[0])
    return obj


def _exported(tmp_path):
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "baked.glb"))
    return glb.read(tmp_path / "baked.glb")[0]


@pytest.mark.core
def test_a_bare_mesh_is_exported_with_occlusion(tmp_path):
    monkey = _bare(b.monkey())
    assert _bake(monkey) == {"FINISHED"}
    assert not warnings()
    assert bpy.context.selected_objects == [monkey] == list(bpy.data.objects)
    (image,) = (image for image in bpy.data.images if image.packed_file)
    assert baking.pixels_of(image)[..., 0].std() > 0.1
    assert _exported(tmp_path)["materials"][0]["occlusionTexture"].get("texCoord", 0) == 0


def test_a_spiral_ramp_is_not_laid_over_itself():
    turns = np.linspace(0, 5 * np.pi, 60)
    points = [
        (radius * np.cos(turn), radius * np.sin(turn), 0.05 * turn) for turn in turns for radius in (1, 2)
    ]
    _bake(b.add(b.mesh(points, [(i, i + 1, i + 3, i + 2) for i in range(0, 118, 2)])))
    assert not warnings()


def test_a_usable_uv_map_is_used():
    cube = b.cube()
    _bake(cube)
    assert cube.data.uv_layers.keys() == ["UVMap"]


def test_overlapping_uvs_are_kept_beside_new_ones(tmp_path):
    cube = b.cube()
    tiled = np.tile([0, 0, 1, 0, 1, 1, 0, 1], 6)
    cube.data.uv_layers[0].uv.foreach_set("vector", tiled)
    _bake(cube)
    assert ["overlap" in warning for warning in warnings()] == [True]
    layers = cube.data.uv_layers
    assert (layers.keys(), layers.active.name, layers[0].active_render) == (["UVMap", "AO"], "UVMap", True)
    assert np.array_equal(np.ravel([corner.vector for corner in layers[0].uv]), tiled)
    assert _exported(tmp_path)["materials"][0]["occlusionTexture"]["texCoord"] == 1


@pytest.mark.parametrize("atlas", [False, True])
def test_what_other_objects_share_stays_as_it_is(tmp_path, atlas):
    material = b.material()
    other = _bare(b.cube(material=material))
    twins = [b.add(other.data, (x, 0, 0)) for x in (3, 6)]
    _bake(*twins, use_atlas=atlas)
    assert (len(other.data.uv_layers), other.active_material, len(material.node_tree.nodes)) == (
        0,
        material,
        2,
    )
    assert (twins[0].active_material == twins[1].active_material) == atlas
    assert sum("occlusionTexture" in item for item in _exported(tmp_path)["materials"]) == 2 - atlas


def test_the_users_own_occlusion_map_stays():
    cube = b.cube()
    _bake(cube)
    tree = cube.active_material.node_tree
    socket = next(node for node in tree.nodes if node.type == "GROUP").inputs[0]
    b.feed(tree, socket, (own := b.node(tree, "TexImage")).outputs[0])
    _bake(cube)
    assert socket.links[0].from_node == own
    assert "keeps its own" in warnings()[0]


def test_baking_again_adds_no_node_and_no_uv_map():
    monkey = _bare(b.monkey())
    counts = []
    for _ in range(2):
        _bake(monkey)
        counts.append(
            (len(monkey.active_material.node_tree.nodes), len(monkey.data.uv_layers), len(bpy.data.materials))
        )
    assert counts[0] == counts[1]


def test_cancelling_takes_the_unwrapping_back(monkeypatch):
    press_escape_while_baking(monkeypatch)
    first = _bare(b.cube())
    second = b.add(first.data, (3, 0, 0))
    assert _bake(first, second) == {"CANCELLED"}
    assert (first.data, len(first.data.uv_layers), len(bpy.data.meshes), len(bpy.data.materials)) == (
        second.data,
        0,
        1,
        0,
    )


def test_with_selected_to_active_the_others_are_baked_onto_the_active_one(scene):
    bumps = [b.ball(0.2, (x, 0, 0.15)) for x in (-0.5, 0.5)]
    high, low = b.plane(2, (0, 0, 0.01)), b.plane(2)
    b.assign(scene.render.bake, use_selected_to_active=True, cage_extrusion=0.5)
    assert _bake(*bumps, high, low) == {"FINISHED"}
    (image,) = bpy.data.images
    assert not any(obj.material_slots for obj in (*bumps, high))
    found = baking.pixels_of(image)[32, :, 0]
    assert min(found[[16, 48]]) > 0.97 > 0.75 > max(found[[8, 24, 40, 56]].min(), 0.3)


def test_more_images_than_the_limit_are_refused_before_anything_changes():
    cubes = [_bare(b.cube()) for _ in range(5)]
    baking.select(*cubes)
    with pytest.raises(RuntimeError, match="limit is 4,096 MB"):
        bpy.ops.alchemy_ao.bake_occlusion(size=16384)
    assert not any(cube.data.uv_layers for cube in cubes)


def test_a_bake_takes_little_more_memory_than_blender_needs_for_its_image(scene):
    """Blender takes the pixels as floats, all at once: 16 bytes each."""
    b.assign(scene.alchemy_ao, samples=1, taps=1, memory_budget=1)
    baking.select(b.cube())
    peaks = []
    for size in (512, 1536):
        tracemalloc.start()
        bpy.ops.alchemy_ao.bake_occlusion(size=size)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < (16 + 2 * 4) * (1536**2 - 512**2)
