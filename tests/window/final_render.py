"""F12 and Ctrl-F12, with the window alive beside them. A frozen window takes no tick, and so times out."""

import time

import bpy
import numpy as np

from harness import building as b
from harness.window import load

from .checks import BALL, build_stage, obj, orbit, stage

ENDLESS = {
    "samples": 4096,
    "shading_interval": 1,
    "taps": 256,
    "use_world_shadows": False,
    "bounces": 0,
    "use_reflections": False,
}


def _is_rendering():
    return bpy.app.is_job_running("RENDER")


def _stage_without_a_viewport():
    build_stage()
    b.scene().render.engine = "ALCHEMY_AO"
    b.resize((320, 240))


def _start_endless(w, keys="F12"):
    b.assign(b.scene().alchemy_ao, **ENDLESS)
    w.work.clear()
    yield from w.press(keys)
    yield from w.until(lambda: w.work["unfinished_pictures"])


def _render_window(w):
    window = w.render_window
    return w.screen()[window.y : window.y + window.height, window.x : window.x + window.width]


def _blocking_render(w):
    bpy.ops.render.render()
    return w.render_result()


def f12_shows_progress_and_hears_escape_beside_a_viewport(w):
    yield from stage(w)
    b.resize((320, 240))
    wanted = _blocking_render(w)
    # The first sample alone sends the rays of thousands.
    b.assign(b.scene().alchemy_ao, viewport_samples=4096, samples=4096, shading_interval=1)
    yield from w.press("F12")
    yield from w.until(lambda: w.work["unfinished_pictures"])
    yield from w.until(lambda: (np.ptp(_render_window(w), axis=-1) > 128).mean() > 0.005)
    for _ in range(3):
        shown = _render_window(w)
        yield from w.until(lambda shown=shown: not np.array_equal(_render_window(w), shown))
    # The viewport has thousands of samples to go, and leaves them for later.
    yield from w.settle()
    assert _is_rendering()

    yield from w.press("Escape", w.render_window)
    yield from w.finish_render()
    assert np.abs(w.render_result() - wanted).mean() < 0.02
    drawn = w.work["redraws"]
    yield from w.until(lambda: w.work["redraws"] > drawn + 4)

    b.assign(b.scene().alchemy_ao, samples=4, shading_interval=8, viewport_samples=4)
    yield from w.settle()
    w.work.clear()
    b.assign(w.product("renders.progress"), _SHORTEST_STAY=0, _STAY_PER_COST=0)
    assert np.array_equal((yield from w.f12()), wanted)
    assert w.work["unfinished_pictures"] == 3


def scripts_may_still_write_after_f12_began_during_a_slow_redraw(w):
    yield from stage(w)
    b.resize((32, 24))
    viewport = w.product("renders.viewport").Viewport
    draw, show = viewport.draw, viewport.show_last_picture

    def slowly(*arguments):
        time.sleep(0.05)  # which lets other threads run, as NumPy does
        draw(*arguments)

    def busily(*arguments):
        end = time.perf_counter() + 0.05
        while time.perf_counter() < end:
            pass
        show(*arguments)

    viewport.draw, viewport.show_last_picture = slowly, busily
    # Long enough for a redraw to have begun.
    bpy.app.handlers.render_pre.append(lambda *_: time.sleep(0.3))
    for number in range(4):
        w.call(bpy.ops.render.render, "INVOKE_DEFAULT")
        while _is_rendering():
            w.areas()[0].tag_redraw()
            yield
        obj("Cube")["written"] = number
        yield from w.close_render_window()


def ctrl_f12_gives_the_frames_of_a_blocking_render_and_reads_a_still_mesh_once(w):
    _stage_without_a_viewport()
    tree = obj("Cube").active_material.node_tree
    image = b.image(np.full((4, 4, 4), 0.5), is_float=False, space="Non-Color")
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], b.node(tree, "TexImage", image=image).outputs[0])
    for frame in (1, 3):
        b.assign(obj("Ball"), location=np.add(BALL, frame / 5)).keyframe_insert("location", frame=frame)
    b.scene().frame_end, b.scene().render.filepath = 3, str(w.folder / "frame#")
    # Each step may then find another window's context, and a panel that is being drawn.
    w.product("device.handover")._TURN_SECONDS = 1e-3
    yield from w.press("ctrl+F12")
    yield from w.until(_is_rendering)
    while _is_rendering():
        window = bpy.context.window_manager.windows[w.work["ticks"] % 2]
        w.work["ticks"] += 1
        window.screen.areas[0].tag_redraw()
        yield
    assert w.work["mesh_exports"] == 3
    for frame in (1, 3):
        b.scene().frame_set(frame)
        assert np.array_equal(load(w.folder / f"frame{frame}.png"), _blocking_render(w))


def escape_stops_ctrl_f12_in_its_second_view_layer_and_writes_no_frame(w):
    _stage_without_a_viewport()
    b.scene().view_layers.new("Second")
    b.scene().render.filepath = str(w.folder / "frame#")
    sample = w.product("renders.parts")._sample

    def endless_in_the_second(job, *others):
        frozen = job.settings
        endless = type(frozen)(**vars(frozen) | ENDLESS)
        w.work["unfinished_pictures"] = 0
        w.work[job.layer] += 1
        return sample(job._replace(settings=endless) if job.layer == "Second" else job, *others)

    w.product("renders.parts")._sample = endless_in_the_second
    yield from w.press("ctrl+F12")
    yield from w.until(lambda: w.work["Second"] and w.work["unfinished_pictures"])
    yield from w.press("Escape", w.render_window)
    yield from w.finish_render()
    assert not list(w.folder.glob("frame*"))


def whatever_ends_f12_or_its_window_hangs_nothing(w):
    yield from stage(w)
    b.resize((320, 240))
    bpy.ops.wm.save_as_mainfile(filepath=str(w.folder / "saved.blend"))
    yield from _start_endless(w)
    yield from w.close_render_window()
    yield from w.until(lambda: not _is_rendering())
    yield from _start_endless(w)
    orbit(w)
    w.work.clear()
    yield from w.until(lambda: w.work["coarse_frames"] and w.work["unfinished_pictures"])
    # Here too the main thread waits for the render's, and again as Blender quits.
    bpy.ops.wm.open_mainfile(filepath=str(w.folder / "saved.blend"))
    assert not _is_rendering()
    yield from w.settle()
    assert _blocking_render(w).std() > 0.05
    yield from _start_endless(w)


def a_script_renders_another_scene_while_f12_runs(w):
    _stage_without_a_viewport()
    other = b.scene().copy()
    other.render.filepath = str(w.folder / "other.png")
    yield from _start_endless(w)
    bpy.ops.render.render(scene=other.name, write_still=True)
    assert load(w.folder / "other.png").std() > 0.05


def f12_while_the_viewport_and_previews_draw(w):
    yield from stage(w)
    b.resize((320, 240))
    b.assign(b.scene().alchemy_ao, samples=64, viewport_samples=32)
    material, world = obj("Cube").active_material, b.world((0.1, 0.1, 1))
    w.call(bpy.ops.render.render, "INVOKE_DEFAULT")
    for data in (material, world):
        data.asset_mark()
        w.call(data.asset_generate_preview)
    # Previews wait their turn behind F12, and a job that waits does not count as running.
    yield from w.until(lambda: all(any(data.preview.image_pixels_float[:]) for data in (material, world)))
    yield from w.until(lambda: not _is_rendering() and not bpy.app.is_job_running("RENDER_PREVIEW"))
    assert w.render_result()[0, 0].argmax() == 2
    for data, channel in ((material, 0), (world, 2)):
        pixels = np.reshape(data.preview.image_pixels_float[:], (*data.preview.image_size, 4))
        middle = pixels[len(pixels) // 2, len(pixels) // 2, :3]
        assert middle.argmax() == channel
        assert np.ptp(middle) > 0.2


def the_sequencers_preview_renders_a_scene_strip_as_an_animation(w):
    _stage_without_a_viewport()
    shot, edit = b.scene(), bpy.data.scenes.new("Edit")
    editor = edit.sequence_editor_create()
    (editor.strips if hasattr(editor, "strips") else editor.sequences).new_scene("Shot", shot, 1, 1)
    b.assign(edit.render, resolution_x=160, resolution_y=120, sequencer_gl_preview="RENDERED")
    edit.frame_end, edit.render.filepath, w.window.scene = 2, str(w.folder / "frame#"), edit
    if hasattr(w.window.workspace, "sequencer_scene"):
        w.window.workspace.sequencer_scene = edit
    area = b.assign(w.areas()[0], type="SEQUENCE_EDITOR")
    yield from w.settle()
    w.call(bpy.ops.render.opengl, "INVOKE_DEFAULT", area=area, animation=True, sequencer=True)
    yield from w.until(lambda: (w.folder / "frame2.png").exists() and not _is_rendering())
    # Before Blender 5, such a strip comes out black with any engine.
    assert load(w.folder / "frame1.png").std() > 0.05 or bpy.app.version < (5, 0, 0)
