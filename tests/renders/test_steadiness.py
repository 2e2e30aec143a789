"""Odd sizes, tiles, and random input: a finite picture or a clear error."""

import bpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import FAR, corner_scene, warnings

from blender_alchemy_ao.nodes.registry import NODE_TYPES
from blender_alchemy_ao.passes.occlusion import blur
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r

NUMBERS = st.sampled_from([0.0, 1.0, -1.0, 0.3, 2.5, 1e-9, 1e9, -1e30, float("inf"), float("nan")])
POINTS = st.tuples(NUMBERS, NUMBERS, NUMBERS)


def _assert_finite(*names, **values):
    for name, pixels in r.alchemy(*names, **values).items():
        assert np.isfinite(pixels).all(), name


@pytest.mark.parametrize("size", [pytest.param((1, 1), marks=pytest.mark.core), (1, 4096), (4097, 3)])
def test_odd_sizes(size, scene):
    corner_scene()
    # Blender takes no side under 4 pixels, but for a percentage.
    b.assign(scene.render, resolution_x=4 * size[0], resolution_y=4 * size[1], resolution_percentage=25)
    passes = r.alchemy("depth", use_half_resolution=True, use_depth_mips=True)
    assert passes["combined"].shape == (size[1], size[0], 4)
    assert np.isfinite(passes["combined"]).all()
    assert (passes["depth"] < FAR).any()


@pytest.mark.core
def test_an_empty_scene_shows_the_world():
    b.world((0.25, 0.5, 1))
    b.camera()
    b.lamp("SUN", (0, 0, 1))
    assert np.allclose(r.alchemy("ao", estimator="VOXEL")["combined"], (0.25, 0.5, 1, 1))


def test_a_frame_wider_than_the_largest_texture():
    b.world()
    b.plane(2000)
    b.cube(1, (0, 0.6, 0), scale=(2000, 1, 1))
    b.camera((0, 0, 5), (0, 0, 0), type="ORTHO", ortho_scale=1000)
    b.resize((20000, 16))
    ao = r.alchemy("ao", samples=1)["ao"][:8].mean(axis=0).reshape(-1, 100).mean(axis=1)
    assert ao.max() < 0.95
    assert np.ptp(ao[1:-1]) < 0.05


def test_a_frame_past_the_limit_is_a_clear_error(monkeypatch):
    corner_scene()
    monkeypatch.setattr(final_render, "MOST_PIXELS", 1000)
    with pytest.raises(RuntimeError, match="96 × 72 is over the limit"):
        r.alchemy()


def test_a_fault_in_the_middle_of_a_frame_is_reported_and_the_next_render_is_right(monkeypatch, capfd):
    corner_scene()
    wanted = r.alchemy()["combined"]
    with monkeypatch.context() as patch:
        patch.setattr(blur.BlurPass, "blur", lambda *_: 1 / 0)
        with pytest.raises(RuntimeError, match="ZeroDivisionError"):
            r.alchemy()
    assert "Traceback" in capfd.readouterr().err
    assert np.array_equal(r.alchemy()["combined"], wanted)


def _extremes(prop):
    if prop.type == "ENUM":
        return st.sampled_from(prop.enum_items.keys())
    if prop.type == "BOOLEAN":
        return st.booleans()
    # Thousands of samples only take long.
    one = st.sampled_from([prop.hard_min, 5 if prop.identifier == "samples" else prop.hard_max])
    return st.tuples(one, one, one) if prop.array_length else one


@pytest.mark.slow
@settings(max_examples=40)
@given(st.data())
def test_settings_at_their_extremes(data):
    scene = b.reset((24, 18))
    corner_scene(type=data.draw(st.sampled_from(["PERSP", "ORTHO"])))
    b.lamp("SUN", (1, 1, 3))
    for prop in scene.alchemy_ao.bl_rna.properties:
        if prop.is_runtime and not prop.is_hidden and prop.identifier != "name" and data.draw(st.booleans()):
            setattr(scene.alchemy_ao, prop.identifier, data.draw(_extremes(prop), prop.identifier))
    _assert_finite("ao", "bent_normal")


@pytest.mark.slow
@settings(max_examples=60)
@given(
    vertices=st.lists(POINTS, min_size=3, max_size=6),
    transforms=st.lists(st.tuples(POINTS, POINTS), min_size=2, max_size=2),
    lamp=st.sampled_from(["SUN", "POINT", "SPOT", "AREA"]),
    size=NUMBERS,
    eye=st.one_of(st.just((3, -4, 2.6)), POINTS),
    estimator=st.sampled_from(["ALCHEMY", "HORIZON", "VOXEL"]),
)
def test_random_small_scenes(vertices, transforms, lamp, size, eye, estimator):
    b.reset((24, 18))
    corner_scene().location = eye
    faces = [(index, index + 1, index + 2) for index in range(len(vertices) - 2)]
    objects = [b.add(b.mesh(vertices, faces)), b.lamp(lamp, (1, 1, 3), shadow_soft_size=size)]
    for obj, (location, scale) in zip(objects, transforms, strict=True):
        b.assign(obj, location=location, scale=scale)
    b.assign(b.scene().alchemy_ao, shadow_resolution=64, voxel_memory=1)
    problem = ""
    try:
        _assert_finite("ao", "normal", estimator=estimator, samples=2)
    except RuntimeError as error:
        problem = str(error)
    assert not problem or 'Camera "Camera"' in problem


@pytest.mark.slow
@settings(max_examples=40)
@given(st.data())
def test_random_node_graphs(data):
    b.reset((24, 18))
    corner_scene()
    owner = (
        b.scene().world if data.draw(st.integers(0, 4)) == 0 else b.scene().objects["Cube"].active_material
    )
    tree, outputs = owner.node_tree, []
    kinds = sorted(
        kind for kind in NODE_TYPES if hasattr(bpy.types, kind) and getattr(bpy.types, kind).poll(tree)
    )
    for kind in data.draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=7)):
        node = tree.nodes.new(kind)
        for socket in (socket for socket in node.inputs if socket.enabled):
            if outputs and data.draw(st.booleans()):
                tree.links.new(data.draw(st.sampled_from(outputs), "link"), socket)
            elif socket.type == "VALUE":
                socket.default_value = data.draw(NUMBERS)
        outputs += [socket for socket in node.outputs if socket.enabled]
    b.show(owner, outputs[-data.draw(st.integers(1, min(len(outputs), 2)))])
    _assert_finite("diffuse_color", "normal", samples=1)
    assert not any("does not compile" in warning for warning in warnings())
