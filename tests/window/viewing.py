"""What the viewport shows."""

import time

import bpy
import numpy as np
from mathutils import Euler

from harness import building as b
from harness import rooms

from .checks import (
    BALL,
    CUBE,
    FLOOR,
    build_stage,
    expect,
    expect_viewport_matches_f12,
    obj,
    orbit,
    place_of,
    stage,
)


def matches_f12(w):
    yield from stage(w)
    b.hdri("sunrise", strength=0.5)
    b.lamp("POINT", (2, 1, 3), energy=100)
    b.scene().view_settings.view_transform = "AgX"
    before, _ = yield from expect_viewport_matches_f12(w)

    # F12 has resized the frame. Another change before the viewport has rested from that would be a drag.
    rested = time.perf_counter() + 2 * w.product("renders.viewport")._REST_SECONDS
    yield from w.until(lambda: time.perf_counter() > rested)
    yield from w.settle()
    w.work.clear()
    b.scene().alchemy_ao.scale = 3
    yield from w.settle()
    assert 0 < w.work["redraws"] <= 8, w.work["redraws"]
    assert w.work["mesh_uploads"] == w.work["mesh_exports"] == w.work["environments"] == 0
    after, _ = yield from expect_viewport_matches_f12(w)
    assert (before - after).max() > 0.1

    b.scene().alchemy_ao.debug_view = "NORMAL"
    yield from expect_viewport_matches_f12(w)


def clay_shows_while_programs_compile_one_in_each_redraw(w):
    w.product("renders.viewport")._COMPILING_SECONDS = 0
    build_stage()
    b.hdri("sunrise", strength=0.5)
    b.lamp("POINT", (2, 1, 3), energy=100)
    b.ball(0.4, (1.5, 1, 0.4), material=b.material("BsdfGlass", {"Roughness": 0.0}))
    b.plane(0.5, (0, -1.5, 0.01), material=rooms.glow((1, 0.5, 0.1), 2))
    w.start_rendered()
    yield from w.until(lambda: w.work["compiling_redraws"] > 3)
    clay = w.glance()
    top, side = (clay[place_of(w, point)] for point in (CUBE, (0.2, 0.5, 1.2)))
    assert np.ptp(top) == np.ptp(side) == 0
    assert abs(top[0] - side[0]) > 0.02
    yield from w.settle()
    assert w.work["compiling_redraws"] > 0.7 * w.work["programs"] > 20
    yield from expect_viewport_matches_f12(w)


def a_moving_view_has_large_pixels_until_it_rests(w):
    viewport = w.product("renders.viewport")
    viewport._MOVING_SECONDS = 1e-6
    yield from stage(w)
    w.work.clear()
    b.scene().alchemy_ao.radius = 2
    yield from w.settle()
    assert not w.work["coarse_frames"]
    rest, viewport._REST_SECONDS = viewport._REST_SECONDS, 1e6
    orbit(w)
    drawn = w.work["redraws"]
    yield from w.until(lambda: w.work["redraws"] > drawn + 6)
    moving, viewport._REST_SECONDS = w.glance(), rest
    resting = yield from w.look()
    changes = [
        np.abs(np.diff(look[20:-20, 20:-20], axis=1)).max(axis=(0, 2)) > 0 for look in (moving, resting)
    ]
    assert changes[0].mean() < 0.2 < 0.5 < changes[1].mean()
    assert np.abs(moving - resting).mean() < 0.01


def orthographic_at_a_small_unit_scale(w):
    yield from stage(w, 100)
    b.scene().unit_settings.scale_length = 0.01
    b.assign(b.scene().camera.data, type="ORTHO", ortho_scale=600)
    b.assign(b.scene().alchemy_ao, debug_view="AO", use_fitted_shape=False)
    yield from expect_viewport_matches_f12(w)
    # Out of the camera, the viewport's eye stands in the middle of the scene.
    view = b.assign(w.space.region_3d, view_perspective="ORTHO", view_distance=700, view_location=(0, 0, 50))
    view.view_rotation = b.scene().camera.matrix_world.to_quaternion()
    w.space.clip_end = 1e5
    shot = yield from w.look()
    assert shot[place_of(w, (-50, -45, 0))][0] < 0.93
    assert shot[place_of(w, (-50, -200, 0))][0] > 0.98


def camera_view_with_portrait_frame_zoom_pan_and_region(w):
    yield from stage(w)
    b.resize((300, 400))
    b.assign(b.scene().camera.data, sensor_fit="HORIZONTAL", shift_x=0.1)
    b.assign(w.space.region_3d, view_camera_zoom=-6, view_camera_offset=(0.03, -0.02))
    yield from expect_viewport_matches_f12(w)
    b.assign(
        b.scene().render,
        use_border=True,
        border_min_x=0.2,
        border_max_x=0.7,
        border_min_y=0.3,
        border_max_y=0.8,
    )
    seen, drawn = yield from expect_viewport_matches_f12(w, 0.012)
    assert np.mean((seen.max(axis=-1) > 0.4) == drawn) > 0.97


def lens_shift_ends_with_the_camera_view(w):
    yield from stage(w)
    b.scene().camera.data.shift_x = 0.3
    yield from expect(w, BALL, "green")
    orbit(w)
    yield from expect(w, BALL, "green")
    yield from expect(w, CUBE, "red")


def a_viewport_region_leaves_no_stale_pixels(w):
    yield from stage(w)
    orbit(w)
    yield from expect(w, BALL, "green")
    y, x = place_of(w, CUBE)
    w.call(bpy.ops.view3d.render_border, xmin=x - 20, xmax=x + 20, ymin=y - 20, ymax=y + 20)
    yield from expect(w, CUBE, "red")
    yield from expect(w, BALL, "grey")
    w.call(bpy.ops.view3d.clear_render_border)
    yield from expect(w, BALL, "green")


def overlays_are_hidden_by_surfaces(w):
    yield from stage(w)
    obj("Plane").location.z = -0.5
    bare = yield from w.look()
    b.assign(
        w.space.overlay, show_overlays=True, show_cursor=False, show_object_origins=False, show_text=False
    )
    changed = np.abs((yield from w.look()) - bare).max(axis=-1) > 0.02
    cube = np.ptp(bare, axis=-1) > 0.3
    assert changed[~cube].mean() > 0.005
    assert changed[cube].mean() < 0.1 * changed[~cube].mean()


def local_view_and_hiding(w):
    yield from stage(w)
    obj("Ball").select_set(True)
    for cube in ("grey", "red"):
        w.call(bpy.ops.view3d.localview, frame_selected=False)
        yield from expect(w, CUBE, cube)
        yield from expect(w, BALL, "green")
    obj("Cube").hide_render = True
    yield from expect(w, CUBE, "red")
    obj("Cube").hide_set(True)
    yield from expect(w, CUBE, "grey")
    obj("Ball").hide_viewport = True
    yield from expect(w, BALL, "grey")


def the_studio_hdri_replaces_the_world(w):
    yield from stage(w)
    b.world((0, 0, 1))
    yield from expect(w, FLOOR, "blue")
    images = len(bpy.data.images)
    b.assign(w.space.shading, use_scene_world_render=False, studio_light="sunrise.exr")
    yield from expect(w, FLOOR, "grey")
    first = yield from w.look()
    w.space.shading.studiolight_rotate_z = 2
    assert np.mean(np.abs((yield from w.look()) - first) > 0.1) > 0.02
    assert first[-5, 100].min() > 0.02
    assert len(bpy.data.images) == images


def orbiting_is_steady_and_a_moved_object_leaves_no_ghost(w):
    yield from stage(w)
    settings = b.assign(b.scene().alchemy_ao, debug_view="AO", viewport_samples=1, taps=4)
    view = b.assign(w.space.region_3d, view_perspective="PERSP", view_location=(0, 0, 0.5), view_distance=7)
    grain = []
    for settings.use_temporal in (False, True):
        for step in range(12):
            view.view_rotation = Euler((1.0, 0, 0.3 + 0.004 * step)).to_quaternion()
            drawn = w.work["redraws"]
            yield from w.until(lambda drawn=drawn: w.work["redraws"] > drawn)
        y, x = place_of(w, (-0.5, -0.55, 0))
        patch = (yield from w.look())[y - 4 : y + 4, x - 30 : x + 30, 0]
        grain.append(np.abs(patch[:, 5:] - patch[:, :-5]).mean())
    assert grain[1] < 0.7 * grain[0], grain
    obj("Cube").location.z = 30
    assert (yield from w.look())[y - 4 : y + 4, x - 30 : x].min() > 0.98


def the_split_view_has_a_divider_and_labels(w):
    yield from stage(w)
    b.assign(b.scene().alchemy_ao, debug_view="SPLIT", scale=0)
    split = yield from w.look()
    b.scene().alchemy_ao.debug_view = "FINAL"
    changed = np.abs(split - (yield from w.look())).max(axis=-1) > 0.15
    middle = w.region().width // 2
    assert changed[:, middle - 2 : middle + 2].any(axis=1).mean() > 0.9
    assert changed[:60, middle - 80 : middle - 15].mean() > 0.1
    assert changed[:60, middle + 15 : middle + 60].mean() > 0.1


def the_view_renders_as_the_viewport_shows_it(w):
    yield from stage(w)
    camera, objects = b.scene().camera, len(bpy.data.objects)
    b.scene().timeline_markers.new("Cut", frame=1).camera = camera
    orbit(w)
    b.resize((w.region().width, w.region().height))
    for w.space.region_3d.view_perspective in ("PERSP", "ORTHO"):
        shown = yield from w.look()
        is_a_click = w.space.region_3d.view_perspective == "PERSP"
        w.call(bpy.ops.alchemy_ao.render_view, "INVOKE_DEFAULT" if is_a_click else "EXEC_DEFAULT")
        assert bpy.app.is_job_running("RENDER") == is_a_click
        yield from w.finish_render()
        assert np.abs(w.render_result() - shown).mean() < 0.01
    assert (b.scene().camera, b.scene().timeline_markers[0].camera) == (camera, camera)
    assert (len(bpy.data.objects), b.scene().render.use_lock_interface) == (objects, False)


def a_failure_shows_one_message(w):
    yield from stage(w)
    b.scene().camera.data.type = "PANO"
    for _ in range(5):
        w.areas()[0].tag_redraw()
        yield from w.settle()
    b.scene().camera.data.type = "PERSP"
    yield from expect(w, BALL, "green")


def the_exact_picture_shows_in_the_viewport_and_on_f12(w):
    yield from stage(w)
    b.assign(b.scene().alchemy_ao, use_radiance_cache=False, viewport_samples=2, samples=2)
    yield from expect(w, BALL, "green")
    in_the_viewport = w.work["path_rounds"]
    b.resize((64, 48))
    assert (yield from w.f12()).std() > 0.05
    assert w.work["path_rounds"] > in_the_viewport > 0


def panels_draw(w):
    yield from stage(w)
    lamp = b.lamp("AREA", (0, 0, 5))
    # A closed panel is not drawn.
    for panel in (*w.product("ui.stock_settings").CLASSES, *w.product("ui.panels").CLASSES):
        if "DEFAULT_CLOSED" in panel.bl_options:
            bpy.utils.unregister_class(panel)
            panel.bl_options = set()
            bpy.utils.register_class(panel)
    w.space.show_region_ui = True
    yield from w.settle()
    w.region("UI").active_panel_category = "Alchemy AO"
    properties = w.areas("PROPERTIES")[0].spaces.active
    for active, tabs in (
        (obj("Cube"), ("RENDER", "OUTPUT", "VIEW_LAYER", "WORLD", "OBJECT", "MATERIAL")),
        (lamp, ("DATA", "OBJECT")),
    ):
        bpy.context.view_layer.objects.active = active
        yield from w.settle()
        for properties.context in tabs:
            yield from w.settle()
            w.screenshot()
    b.assign(b.scene().alchemy_ao, debug_view="AO", estimator="VOXEL", show_timings=True)
    b.scene().view_settings.view_transform = "AgX"
    yield from w.settle()
    w.screenshot()
    assert "AO" in w.product("renders.status").latest.seconds
    w.call(bpy.ops.alchemy_ao.use_standard_view)
    assert b.scene().view_settings.view_transform == "Standard"
    b.scene().render.engine = "BLENDER_WORKBENCH"
    yield from w.settle()
    w.screenshot()
    w.call(bpy.ops.alchemy_ao.use_engine)
    assert b.scene().render.engine == "ALCHEMY_AO"
    w.space.shading.use_scene_world_render = False
    w.call(bpy.ops.wm.call_panel, name="VIEW3D_PT_shading")
    yield from w.settle()
    w.screenshot()


def a_resting_view_gets_closer_with_each_round_of_rays(w):
    yield from stage(w)
    b.world((0, 0, 0))
    b.plane(3, (2, -1, 2.5), material=rooms.glow((1, 1, 1), 4)).visible_camera = False
    settings = b.assign(b.scene().alchemy_ao, shading_interval=1, far_light_rays=6, far_light_resolution=32)
    looks = []
    for settings.viewport_samples in (2, 8, 24):
        looks.append((yield from w.look()))
    early, later = (np.abs(look - looks[-1]).mean() for look in looks[:2])
    assert later < 0.7 * early, (early, later)
