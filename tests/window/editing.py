"""The viewport while the scene and the window change."""

import os
from pathlib import Path

import bmesh
import bpy
import numpy as np

from harness import building as b
from harness.window import MODULE

from .checks import BALL, COLORS, CUBE, FLOOR, expect, obj, orbit, place_of, stage


def _work_of(w, edit):
    w.work.clear()
    edit()
    yield from w.settle()
    assert w.work["redraws"]
    return {
        name: count
        for name, count in w.work.items()
        if name.endswith("uploads") or name in ("scans", "programs")
    }


def _activate(name):
    bpy.context.view_layer.objects.active = obj(name)
    obj(name).select_set(True)


def edits_upload_only_what_changed(w):
    yield from stage(w)
    yield from _work_of(w, lambda: b.assign(obj("Ball"), location=(0.9, -0.4, 0.61)))
    assert (yield from _work_of(w, lambda: b.assign(obj("Ball"), location=FLOOR))) == {"record_uploads": 1}
    yield from expect(w, FLOOR, "green")
    assert (yield from _work_of(w, lambda: orbit(w))) == {}
    vertex = obj("Cube").data.vertices[0]
    assert (yield from _work_of(w, lambda: b.assign(vertex, co=(-1, -1, -1)))) == {
        "scans": 1,
        "mesh_uploads": 1,
    }
    color = obj("Cube").active_material.node_tree.nodes["Shader"].inputs["Color"]
    assert (yield from _work_of(w, lambda: b.assign(color, default_value=(*COLORS["blue"], 1)))).keys() <= {
        "scans"
    }
    yield from expect(w, CUBE, "blue")

    (viewport,) = w.product("renders.viewport")._open
    geometry = viewport._pipeline._sources.geometry
    held = geometry.bytes
    bpy.data.objects.remove(obj("Ball"))
    yield from expect(w, FLOOR, "grey")
    assert geometry.bytes < held


def edit_and_sculpt_mode(w):
    yield from stage(w)
    tree = obj("Cube").active_material.node_tree
    texture = b.node(
        tree, "TexImage", image=b.image(np.array([[(1, 0, 0, 1), (0, 0, 1, 1)]])), interpolation="Closest"
    )
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], texture.outputs[0])
    obj("Cube").data.uv_layers[0].uv.foreach_set("vector", [0.75] * 48)
    _activate("Cube")
    w.call(bpy.ops.object.mode_set, mode="EDIT")
    yield from expect(w, CUBE, "blue")
    mesh = bmesh.from_edit_mesh(obj("Cube").data)
    bmesh.ops.translate(mesh, verts=mesh.verts, vec=(2.3, 0.3, -0.7))
    bmesh.update_edit_mesh(obj("Cube").data)
    yield from expect(w, CUBE, "grey")
    yield from expect(w, FLOOR, "blue")
    w.call(bpy.ops.object.mode_set, mode="OBJECT")

    _activate("Ball")
    w.call(bpy.ops.ed.undo_push, message="Sculpting needs an undo stack")
    w.call(bpy.ops.object.mode_set, mode="SCULPT")
    yield from expect(w, BALL, "green")
    # Sculpting crashes Blender without a brush, and Debian ships none.
    bpy.data.brushes.new("Brush", mode="SCULPT").asset_mark()
    yield from w.settle()
    w.call(bpy.ops.brush.asset_activate, asset_library_type="LOCAL", relative_asset_identifier="Brush/Brush")
    before = yield from w.look()
    row, column = place_of(w, BALL)
    x, y = w.region().x + column, w.region().y + row
    w.call(bpy.ops.wm.tool_set_by_id, name="builtin.move")
    for kind, value, shift in (
        ("MOUSEMOVE", "NOTHING", 0),
        ("LEFTMOUSE", "PRESS", 0),
        ("MOUSEMOVE", "NOTHING", 20),
        ("MOUSEMOVE", "NOTHING", 120),
        ("LEFTMOUSE", "RELEASE", 120),
    ):
        w.window.event_simulate(kind, value, x=x - shift, y=y)
        yield from w.settle()
    assert obj("Ball").location.x > 0.89
    assert np.abs((yield from w.look()) - before).max() > 0.5
    yield from expect(w, BALL, "grey")


def swapping_a_material_then_undo_and_redo(w):
    yield from stage(w)
    blue = b.assign(b.matte(COLORS["blue"]), use_fake_user=True)
    w.call(bpy.ops.ed.undo_push, message="Red")
    obj("Cube").data.materials[0] = blue
    obj("Ball").location = FLOOR
    w.call(bpy.ops.ed.undo_push, message="Blue")
    for operator, cube, floor in (
        (None, "blue", "green"),
        (bpy.ops.ed.undo, "red", "grey"),
        (bpy.ops.ed.redo, "blue", "green"),
    ):
        if operator:
            w.call(operator)
        yield from expect(w, CUBE, cube)
        yield from expect(w, FLOOR, floor)


def the_compositor_operators_can_be_undone(w):
    yield from stage(w)
    for engine, operator in (
        ("ALCHEMY_AO", bpy.ops.alchemy_ao.add_remix_nodes),
        ("BLENDER_EEVEE" + "_NEXT" * (bpy.app.version < (5, 0, 0)), bpy.ops.alchemy_ao.add_ao_overlay),
    ):
        w.space.shading.type = "SOLID"
        b.scene().render.engine = engine
        w.call(bpy.ops.ed.undo_push, message="Before")
        w.call(operator, "EXEC_DEFAULT", True)
        assert sum("alchemy_ao_role" in group for group in bpy.data.node_groups) == 1
        yield from w.settle()
        w.call(bpy.ops.ed.undo)
        yield from w.settle()
        assert (len(bpy.data.node_groups), len(bpy.data.scenes)) == (0, 1)


def the_remix_group_draws_no_complaint_from_the_viewport_compositor(w):
    yield from stage(w)
    b.assign(w.space.overlay, show_overlays=True, show_floor=False, show_axis_x=False, show_axis_y=False)
    w.space.shading.use_compositor = "ALWAYS"
    trees = w.product("ui.compositor_trees")
    trees.scene_tree(b.scene())
    before = yield from w.look()
    w.call(bpy.ops.alchemy_ao.add_remix_nodes)
    plain = yield from w.f12()
    group = next(node for node in trees.scene_tree(b.scene()).nodes if node.type == "GROUP")
    group.inputs["Strength"].default_value = 5
    assert np.abs((yield from w.look()) - before).max() < 0.1
    assert not group.mute
    assert (plain - (yield from w.f12())).max() > 0.1
    if bpy.app.version >= (5, 0, 0):  # it never complains
        return
    # The same group without our mark does draw one.
    del group.node_tree["alchemy_ao_role"]
    group.node_tree.update_tag()
    yield from w.settle()
    group.inputs["Strength"].default_value = 1
    assert np.abs((yield from w.look()) - before).max() > 0.2


def loading_another_file(w):
    yield from stage(w)
    bpy.ops.wm.save_as_mainfile(filepath=str(w.folder / "saved.blend"))
    obj("Cube").data.materials[0] = b.matte(COLORS["blue"])
    yield from expect(w, CUBE, "blue")
    bpy.ops.wm.open_mainfile(filepath=str(w.folder / "saved.blend"))
    yield from w.settle()
    yield from w.show_rendered()
    yield from expect(w, CUBE, "red")


def two_viewports_resizing_and_quad_view(w):
    yield from stage(w)
    w.call(bpy.ops.screen.area_split, direction="VERTICAL", factor=0.5)
    yield from w.settle()
    for area in w.areas():
        area.spaces.active.shading.type = "RENDERED"
    obj("Cube").data.materials[0] = b.matte(COLORS["blue"])
    for area in w.areas():
        yield from expect(w, CUBE, "blue", w.region(area=area))
    w.call(bpy.ops.screen.region_quadview)
    yield from w.settle()
    obj("Cube").data.materials[0] = b.matte(COLORS["red"])
    quarters = [region for region in w.areas()[0].regions if region.type == "WINDOW"]
    assert len(quarters) == 4
    for region in quarters:
        yield from expect(w, (-0.5, 0.3, 1.3), "red", region)
    w.call(bpy.ops.screen.region_quadview)
    yield from expect(w, CUBE, "red")


def playback(w):
    yield from stage(w)
    for frame, place in ((1, (0.9, -0.4, 0.6)), (6, FLOOR)):
        b.assign(obj("Ball"), location=place).keyframe_insert("location", frame=frame)
    yield from w.settle()
    w.work.clear()
    w.call(bpy.ops.screen.animation_play)
    yield from w.until(lambda: b.scene().frame_current > 7)
    w.call(bpy.ops.screen.animation_cancel, restore_frame=False)
    yield from expect(w, FLOOR, "green")
    assert w.work["mesh_uploads"] == 0


def disabling_the_extension_while_it_draws(w):
    yield from stage(w)
    b.scene().alchemy_ao.viewport_samples = 4096
    yield
    yield
    bpy.ops.preferences.addon_disable(module=MODULE)
    w.space.shading.type = "SOLID"
    yield from w.settle()
    bpy.ops.preferences.addon_enable(module=MODULE)
    assert b.scene().alchemy_ao.viewport_samples == 4096
    b.scene().alchemy_ao.viewport_samples = 2
    yield from w.show_rendered()
    yield from expect(w, CUBE, "red")


def memory_is_flat_over_200_edits(w):
    yield from stage(w)
    b.lamp("SUN", (1, 1, 3))
    b.assign(b.scene().alchemy_ao, viewport_samples=1, shadow_resolution=512)
    b.assign(
        b.scene().render,
        use_border=True,
        border_min_x=0.3,
        border_max_x=0.6,
        border_min_y=0.3,
        border_max_y=0.6,
    )
    resident = []
    for step in range(240):
        if step % 3 == 0:
            obj("Ball").location.x = step / 200
        elif step % 3 == 1:
            obj("Ball").data.vertices[step].co *= 1.1
        else:
            obj("Cube").active_material.node_tree.nodes["Shader"].inputs["Color"].default_value[1] = (
                step / 240
            )
        drawn = w.work["redraws"]
        yield from w.until(lambda drawn=drawn: w.work["redraws"] > drawn)
        resident.append(int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE"))
    assert resident[-1] <= 1.05 * resident[39], (resident[39], resident[-1])
