"""What is built for rays, and when."""

import numpy as np
from glassware import glass, mirror
from support import animate, corner_scene, warnings, work_per_frame

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.renders import final_render
from harness import building as b
from harness import rendering as r


def test_a_frame_that_sends_no_ray_builds_nothing():
    final_render.release()
    corner_scene()
    b.ball(0.5, (30, -40, 1), material=mirror())  # behind the camera
    r.alchemy(**r.PLAIN)
    assert [work[name] for name in ("mesh_trees", "instance_trees", "ray_rounds")] == [0, 0, 0]


def test_draft_sends_none_through_glass():
    final_render.release()
    corner_scene()
    b.ball(0.5, (1, -1.5, 1), material=glass())
    r.use_preset("Draft")
    r.alchemy()
    assert not work["mesh_trees"]


def test_a_moved_object_rebuilds_only_the_top_level_and_a_moved_camera_nothing(tmp_path):
    final_render.release()
    camera = corner_scene()
    animate(b.ball(0.4, material=mirror()), "location", (1, -1.5, 1), (1, -1.4, 1), (1, -1.4, 1))
    animate(camera, "location", (3, -4, 2.6), (3, -4, 2.6), (3, -4, 2.7))
    counts = work_per_frame(tmp_path, 3)
    assert [frame["mesh_trees"] for frame in counts] == [4, 0, 0]
    assert [frame["instance_trees"] for frame in counts] == [1, 1, 0]


def test_only_materials_that_rays_reach_are_run():
    b.world()
    b.camera((0, -5, 0), (0, 0, 0))
    b.plane(1, material=mirror(), rotation_euler=(np.pi / 2, 0, 0))
    hidden = b.cube(1, (0, 5, 0), material=b.material())
    r.alchemy(samples=1)
    assert work["ray_rounds"]
    assert not work["hit_draws"]
    b.cube(1, (0, -8, 0), material=b.material())
    draws = []
    for hide in (False, True):
        hidden.hide_render = hide
        work.clear()
        r.alchemy()
        draws.append(work["hit_draws"])
    # The near cube's material is run twice: in the mirror, and for the radiance cache.
    assert draws == [2, 2]


def test_past_the_budget_it_warns_and_glass_is_see_through():
    corner_scene()
    b.ball(0.6, (1.4, -2, 1.5), 160, material=glass())
    traced = r.alchemy()["combined"]
    assert not warnings()
    straight = r.alchemy(glass_bounces=0, **r.PLAIN)["combined"]
    r.use_preset("Default")
    found = r.alchemy(ray_budget=1)["combined"]
    assert "ray_budget" in warnings()[0]
    assert r.relative_error(found, straight) < 0.5 * r.relative_error(traced, straight)
