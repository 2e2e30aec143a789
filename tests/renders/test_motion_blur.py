"""Motion blur, against Cycles."""

import bpy
import numpy as np
import pytest
from glassware import glow
from support import animate, warnings, work_per_frame

from harness import building as b
from harness import rendering as r


@pytest.fixture(autouse=True)
def cube(scene):
    b.world((0.05, 0.05, 0.05))
    b.camera((0, -8, 0), (0, 0, 0))
    b.assign(scene.render, use_motion_blur=True, motion_blur_shutter=1)
    return b.cube(1, (0, 0, 0), material=glow((1, 1, 1)))


def _assert_blurs_as_cycles(scene):
    scene.frame_set(3)
    ours, theirs = r.alchemy(samples=16)["combined"], r.cycles(samples=128)["combined"]
    assert scene.frame_current_final == 3
    scene.render.use_motion_blur = False
    error, sharp = (r.relative_error(picture, theirs) for picture in (ours, r.alchemy()["combined"]))
    assert error <= min(0.08, 0.4 * sharp)


@pytest.mark.parametrize("position", ["START", pytest.param("CENTER", marks=pytest.mark.core), "END"])
def test_an_object_blurs_about_the_shutters_position(scene, cube, position):
    animate(cube, "location", *((x, 0, 0) for x in (-2, -1, 0, 1, 2)))
    scene.render.motion_blur_position = position
    _assert_blurs_as_cycles(scene)


def test_the_shutters_curve_weighs_the_times(scene, cube):
    animate(cube, "location", *((x, 0, 0) for x in (-4, -2, 0, 2, 4)))
    curve = scene.render.motion_blur_shutter_curve
    for point, height in zip(curve.curves[0].points, (0, 0.1, 1), strict=True):
        point.location.y = height
    curve.update()
    _assert_blurs_as_cycles(scene)


def test_a_deforming_mesh_blurs(scene, cube):
    cube.shape_key_add()
    key = cube.shape_key_add()
    for point in key.data[4:]:
        point.co.x += 4
    animate(key, "value", 0, 0.25, 0.5, 0.75, 1)
    _assert_blurs_as_cycles(scene)


def test_a_turning_camera_blurs_the_world_too(scene, cube):
    bpy.data.objects.remove(cube)
    tree = scene.world.node_tree
    b.feed(
        tree, tree.nodes["Background"].inputs["Color"], b.node(tree, "TexChecker", {"Scale": 10}).outputs[0]
    )
    animate(scene.camera, "rotation_euler", *((1.4, 0, 0.08 * step) for step in range(5)))
    _assert_blurs_as_cycles(scene)


def test_a_still_scene_is_as_without_blur(scene):
    b.ball(1, (2, 0, 0))
    blurred = r.alchemy()["combined"]
    scene.render.use_motion_blur = False
    assert np.array_equal(blurred, r.alchemy()["combined"])


@pytest.mark.parametrize(("samples", "passes", "words"), [(1, (), "one sample"), (8, ("vector",), "Vector")])
def test_what_cannot_be_had_is_a_warning(samples, passes, words):
    r.alchemy(*passes, samples=samples)
    assert [words in text for text in warnings()] == [True]


def test_a_frame_alone_equals_the_same_frame_in_a_sequence(scene, cube, tmp_path):
    animate(cube, "location", (-1, 0, 0), (0, 0, 0), (2, 0, 0))
    work_per_frame(tmp_path, 3)
    scene.frame_set(2)
    assert np.array_equal(r.alchemy()["combined"], r.read_exr(tmp_path / "0002.exr")[""])


def _with_velocity(cube):
    layer = cube.data.attributes.new("velocity", "FLOAT_VECTOR", "POINT")
    layer.data.foreach_set(
        "vector", [part for vertex in cube.data.vertices for part in (30, 0, 30 * vertex.co.z)]
    )


def test_a_velocity_attribute_blurs(scene, cube):
    _with_velocity(cube)
    _assert_blurs_as_cycles(scene)


def test_a_velocity_attribute_is_in_the_vector_pass(scene, cube):
    _with_velocity(cube)
    scene.render.use_motion_blur = False
    ours, theirs = (
        r.alchemy("vector", samples=1)["vector"],
        r.cycles("vector", samples=1, sharp=True)["vector"],
    )
    assert abs(theirs).max() > 5
    assert r.relative_error(ours, theirs) < 0.03
