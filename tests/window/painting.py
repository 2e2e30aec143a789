"""Images that change under the Rendered viewport. tests/nodes/test_live_images.py plays these."""

import bpy
import numpy as np

from harness import building as b

from .checks import COLORS, CUBE, expect, expect_viewport_matches_f12, obj, place_of, stage


def _save(path, color):
    image = bpy.data.images.new("Scratch", 4, 4)
    image.pixels.foreach_set(np.tile(np.float32((*np.clip(COLORS[color], 0.2, 0.7), 1)), 16))
    image.file_format = "PNG"
    image.save(filepath=str(path))
    bpy.data.images.remove(image)
    return str(path)


def _texture(image):
    tree = obj("Cube").active_material.node_tree
    node = tree.nodes.get("Image") or b.node(tree, "TexImage", name="Image")
    node.image = image
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], node.outputs[0])
    return node


def _reload_and_replace(w):
    image = bpy.data.images.load(_save(w.folder / "paint.png", "blue"))
    node = _texture(image)
    yield from expect(w, CUBE, "blue")
    _save(w.folder / "paint.png", "green")
    image.reload()
    yield from expect(w, CUBE, "green")
    image.filepath = _save(w.folder / "other.png", "red")
    yield from expect(w, CUBE, "red")
    node.image = bpy.data.images.load(_save(w.folder / "third.png", "blue"))
    yield from expect(w, CUBE, "blue")


def _scrub_a_sequence(w):
    paths = [_save(w.folder / f"shot{number}.png", color) for number, color in enumerate(COLORS, 1)]
    user = _texture(b.assign(bpy.data.images.load(paths[0]), source="SEQUENCE")).image_user
    b.assign(user, frame_duration=3, use_auto_refresh=True)
    for frame, color in enumerate(COLORS, 1):
        b.scene().frame_set(frame)
        yield from expect(w, CUBE, color)
    yield from expect_viewport_matches_f12(w)


def _show_tiles_of_data(w):
    image = bpy.data.images.load(_save(w.folder / "skin.1001.png", "green"))
    image.source, image.colorspace_settings.name = "TILED", "Non-Color"
    _texture(image)
    yield from expect(w, CUBE, "green")
    assert not w.product("renders.status").latest.warnings
    yield from expect_viewport_matches_f12(w)
    _texture(bpy.data.images.new("Unsaved", 4, 4, tiled=True))
    yield from w.settle()
    assert "1001" in w.product("renders.status").latest.warnings[0]


def _paint(w):
    _texture(b.assign(bpy.data.images.new("Canvas", 64, 64), generated_color=(*COLORS["red"], 1)))
    bpy.context.view_layer.objects.active = obj("Cube")
    w.call(bpy.ops.ed.undo_push, message="Painting needs an undo stack")
    w.call(bpy.ops.object.mode_set, mode="TEXTURE_PAINT")
    # Debian ships no brushes.
    brush = bpy.data.brushes.new("Brush", mode="TEXTURE_PAINT")
    brush.asset_mark()
    yield from w.settle()
    w.call(bpy.ops.brush.asset_activate, asset_library_type="LOCAL", relative_asset_identifier="Brush/Brush")
    is_5 = bpy.app.version >= (5, 0, 0)
    b.assign(brush, strength=1, **{"curve_distance_falloff_preset" if is_5 else "curve_preset": "CONSTANT"})
    tools = b.scene().tool_settings
    yield from expect(w, CUBE, "red")
    row, column = place_of(w, CUBE)
    place = {"x": w.region().x + column, "y": w.region().y + row}
    for color in ("blue", "green"):
        brush.color = (tools.image_paint if is_5 else tools).unified_paint_settings.color = COLORS[color]
        for kind, value, shift in (
            ("MOUSEMOVE", "NOTHING", 12),
            ("LEFTMOUSE", "PRESS", 12),
            ("MOUSEMOVE", "NOTHING", 0),
        ):
            w.window.event_simulate(kind, value, x=place["x"] + shift, y=place["y"])
            yield from w.settle()
        # While the button is still down.
        yield from expect(w, CUBE, color)
        w.window.event_simulate("LEFTMOUSE", "RELEASE", **place)
        yield from w.settle()
    w.call(bpy.ops.ed.undo)
    yield from expect(w, CUBE, "blue")


def changing_images(w):
    yield from stage(w)
    for steps in (_reload_and_replace, _scrub_a_sequence, _show_tiles_of_data, _paint):
        yield from steps(w)
