"""Indirect light is kept between frames, and is steady."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from indirect_scenes import SIZE, WINDOW, blocks, room
from support import animate, corner_scene, work_per_frame

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.passes.indirect import cells
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r
from harness import rooms


def _rebuilt(counts):
    return [(count["cascade_builds"] > 0, count["bounce_builds"] > 0) for count in counts[1:]]


def test_a_turntable_builds_nothing_again(tmp_path):
    pivot = corner_scene().parent = b.add(None)
    animate(pivot, "rotation_euler", *((0, 0, turn) for turn in (0, 0.5, 2, 4)))
    assert _rebuilt(work_per_frame(tmp_path, 4)) == [(False, False)] * 3


def test_only_what_a_change_touches_is_built_again(scene, tmp_path):
    corner_scene()
    animate(b.lamp("POINT", (2, 0, 3)).data, "energy", 100, 200, 200, 200)
    animate(scene.objects["Ball"], "location", *[(1, 0, 0.6)] * 2, *[(1, 0.2, 0.6)] * 2)
    assert _rebuilt(work_per_frame(tmp_path, 4)) == [(False, True), (True, True), (False, False)]


def test_a_new_colour_bounces_at_once(scene):
    room((WINDOW,), world=(1, 1, 1))
    before = r.alchemy("indirect")["indirect"][:16].mean(axis=(0, 1))
    b.feed(None, scene.objects["Cube"].data.materials[0].node_tree.nodes["Shader"].inputs[0], (0.7, 0.7, 0))
    after = r.alchemy("indirect")["indirect"][:16].mean(axis=(0, 1))
    assert after[2] < 0.1 * before[2]


def test_a_frame_alone_equals_the_same_frame_in_a_sequence(scene, tmp_path):
    camera = corner_scene()
    scene.objects["Plane"].data.materials[0] = rooms.paint((0.5, 0.5, 0.5), 0.1)
    animate(scene.objects["Ball"], "location", (1, 0, 0.6), (1, -0.5, 0.6), (1, -0.5, 0.6))
    animate(camera, "location", (3, -4, 2.6), (3, -4, 2.6), (1.5, -2, 1.5))
    work_per_frame(tmp_path, 3)
    for frame in (3, 2):
        final_render.release()
        scene.frame_set(frame)
        assert np.array_equal(r.alchemy()["combined"], r.read_exr(tmp_path / f"000{frame}.exr")[""])


def test_a_sliding_object_does_not_make_the_light_flicker(scene):
    """The change from frame to frame, beside Cycles' with the same seed."""
    room((WINDOW,), world=(1, 1, 1))
    slider, ours, theirs = b.ball(0.3, (0.2, 0.8, 0.3), material=b.matte()), [], []
    for step in range(4):
        slider.location.x = 0.2 + 0.013 * step
        ours.append(blocks(r.alchemy()["combined"])[:8])
        theirs.append(blocks(r.cycles(samples=64, bounces=8)["combined"])[:8])
    flicker = np.diff(ours, axis=0) - np.diff(theirs, axis=0)
    assert np.abs(flicker).mean() < 0.02 * np.mean(theirs)


def test_tiles_and_regions_have_the_whole_frame_s_light():
    room((WINDOW,), world=(1, 1, 1))
    b.resize((200, 150))
    whole = r.alchemy()["combined"]
    work.clear()
    tiled = r.alchemy(memory_budget=5)["combined"]
    assert np.quantile(np.abs(tiled - whole), 0.995) < 0.02 * whole[..., :3].mean()
    assert not work["cascade_builds"]


@pytest.mark.parametrize(("scale", "place"), [(1e-3, 0), (1e3, 0), (1, 2e4)])
def test_the_light_is_the_same_at_any_scale_and_place(scene, scale, place):
    corner_scene()
    b.resize(SIZE)
    wanted = r.alchemy()["combined"]
    b.reset(SIZE)
    corner_scene(scale)
    for obj in b.scene().objects:
        obj.location.x += place
    assert r.relative_error(r.alchemy()["combined"], wanted) < 0.02


@pytest.mark.parametrize(
    "build",
    [
        lambda: None,
        lambda: b.plane(2),
        b.cube,
        lambda: b.cube(scale=(0, 0, 0)),
        lambda: b.plane(2, (0, 0, 50)),
    ],
)
@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_scenes_with_next_to_nothing(build, kind):
    b.world((0.5, 0.5, 0.5))
    b.camera(type=kind)
    build()
    picture = r.alchemy()["combined"]
    assert np.allclose(picture, r.alchemy(**r.PLAIN)["combined"], atol=0.01)


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_no_skip_passes_a_cell_with_a_blocked_face(seed):
    random = np.random.default_rng(seed)
    masks = cells.face_masks(random.random((3, 12, 16, 20)) < 0.001)
    words = cells.cell_words(masks).reshape(masks.shape)
    assert np.array_equal(words >> 31 == 1, masks != 0)
    for cell in np.argwhere(masks == 0)[::37]:
        for octant in range(8):
            side = 1 << sum(
                (int(words[tuple(cell)]) >> (octant + 8 * digit) & 1) << digit for digit in range(3)
            )
            rising = [octant >> axis & 1 for axis in (2, 1, 0)]

            def cube(side, cell=cell, rising=rising):
                return masks[
                    tuple(
                        slice(c, c + side) if up else slice(max(c - side + 1, 0), c + 1)
                        for c, up in zip(cell, rising, strict=True)
                    )
                ]

            assert not cube(side).any()
            assert side == 64 or cube(2 * side).any()
