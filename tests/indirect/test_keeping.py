"""Indirect light is kept between frames, and is steady."""

import numpy as np
import pytest
from indirect_scenes import SIZE, WINDOW, blocks, error_against_cycles, room
from support import animate, corner_scene, work_per_frame

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device.programs import Program
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r
from harness import rooms


def test_a_turntable_builds_no_tree_again(tmp_path):
    pivot = corner_scene().parent = b.add(None)
    b.ball(0.1, (0, -1, 1), 8, material=rooms.glow((1, 1, 1), 20))
    animate(pivot, "rotation_euler", *((0, 0, turn) for turn in (0, 0.5, 2, 4)))
    counts = work_per_frame(tmp_path, 4)[1:]
    assert not any(
        count[name] for count in counts for name in ("mesh_trees", "instance_trees", "light_trees")
    )


def test_only_what_a_change_touches_is_built_again(scene, tmp_path):
    corner_scene()
    animate(b.lamp("POINT", (2, 0, 3)).data, "energy", 100, 200, 200, 200, 200)
    animate(scene.objects["Ball"], "location", *[(1, 0, 0.6)] * 2, *[(1, 0.2, 0.6)] * 3)
    bulb = b.ball(0.1, (0, -1, 1), 8, material=rooms.glow((1, 1, 1), 20))
    animate(bulb, "location", *[(0, -1, 1)] * 3, *[(0, -1, 2)] * 2)
    counts = work_per_frame(tmp_path, 5)[1:]
    assert [count["mesh_trees"] for count in counts] == [0, 0, 0, 0]
    assert [count["light_trees"] for count in counts] == [0, 0, 1, 0]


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


def test_far_walls_stand_still_while_a_ball_rolls():
    room((WINDOW,), world=(1, 1, 1))
    b.resize((160, 120))
    ball, walls = b.ball(0.1, (0.5, 0.8, 0.1), material=b.matte()), []
    for step in range(4):
        ball.location.x = 0.5 + 0.02 * step
        walls.append(blocks(r.alchemy()["combined"])[18:, :14])
    assert np.abs(np.diff(walls, axis=0)).mean() < 0.005 * np.mean(walls)


def _panel_under_a_ceiling(order):
    """5 mm under it. The objects are made, and so drawn, in the `order` given."""
    b.reset(SIZE)
    b.world((0, 0, 0))
    makers = [
        lambda: b.cube(1, (0, 0, 1.25), scale=(4, 4, 2.5), material=b.matte((0.7, 0.7, 0.7))),
        lambda: b.plane(1, (0.3, 0.2, 2.495), material=rooms.glow((1, 0.9, 0.7), 8)),
        lambda: b.cube(0.8, (-0.7, 0.6, 0.4), material=b.matte((0.7, 0.3, 0.2))),
    ]
    for make in makers[::order]:
        make()
    b.camera((1.6, -1.7, 1.4), (-0.8, 0.8, 0.9), lens=20)


def test_the_light_does_not_depend_on_the_order_of_drawing():
    _panel_under_a_ceiling(1)
    forward = r.alchemy()["combined"]
    _panel_under_a_ceiling(-1)
    assert r.relative_error(r.alchemy()["combined"], forward) < 0.01
    assert error_against_cycles() < 0.1


def test_no_load_can_be_stale_since_no_shader_stores(monkeypatch):
    """A GPU need not show one fragment what another has stored to an image."""
    stored, bind = [], Program.bind
    monkeypatch.setattr(
        Program, "bind", lambda self, inputs: (stored.append(self.stored_images), bind(self, inputs))
    )
    _panel_under_a_ceiling(1)
    final_render.release()
    assert r.alchemy(blur_method="FRAGMENT")["combined"][..., :3].mean() > 0.1
    assert stored
    assert not any(stored)


def test_tiles_and_regions_have_the_whole_frame_s_light():
    room((WINDOW,), world=(1, 1, 1))
    b.resize((200, 150))
    whole = r.alchemy()["combined"]
    work.clear()
    tiled = r.alchemy(memory_budget=5)["combined"]
    assert np.quantile(np.abs(tiled - whole), 0.995) < 0.02 * whole[..., :3].mean()
    assert work["bounce_builds"] <= 1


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
