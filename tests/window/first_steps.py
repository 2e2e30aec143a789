"""What a new user does, from the factory file."""

import bpy
import numpy as np
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

from harness import building as b

from .checks import place_of

# On the floor: at the foot of the cube, farther out in the lamp's shadow, and in the open.
FOOT, SHADE, OPEN = (-0.3, -1.08, -1), (-2.2, -1.5, -1), (0, -3, -1)
CUBE_TOP = (0, 0, 1)


def _light(pixels):
    """What the screen gives off."""
    return pixels.mean(axis=-1) ** 2.2


def _expect_contact_shadow(foot, shade, lit):
    assert foot < 0.8 * shade < 0.8 * 0.9 * lit, (foot, shade, lit)


def getting_started(w):
    """The steps of docs/getting-started.md."""
    w.space.show_region_ui = True
    yield from w.settle()
    w.region("UI").active_panel_category = "Alchemy AO"
    b.assign(b.scene().alchemy_ao, viewport_samples=4, samples=4)
    w.space.overlay.show_overlays = False
    bpy.ops.ed.undo_push(message="Start")
    w.call(bpy.ops.alchemy_ao.set_up_studio, "EXEC_DEFAULT", True)
    assert w.space.shading.type == "RENDERED"
    first = _light((yield from w.look()))
    _expect_contact_shadow(*(first[place_of(w, point)] for point in (FOOT, SHADE, OPEN)))
    # The floor itself is unseen: its far edge does not show.
    edge = b.scene().objects["Studio Floor"].scale.x
    inside, outside = (first[place_of(w, (-edge * share, 0, -1))] for share in (0.95, 1.05))
    assert abs(inside - outside) < 0.015

    b.scene().alchemy_ao_hdri = "sunset.exr"
    assert np.abs(_light((yield from w.look())) - first)[place_of(w, CUBE_TOP)] > 0.03
    b.scene().alchemy_ao_hdri = "SOFTBOXES"

    b.resize((320, 180))
    final = _light((yield from w.f12()))
    places = [world_to_camera_view(b.scene(), b.scene().camera, Vector(p)) for p in (FOOT, SHADE, OPEN)]
    _expect_contact_shadow(*(final[int(place.y * 180), int(place.x * 320)] for place in places))

    w.call(bpy.ops.ed.undo)
    assert (b.scene().world.name, len(b.scene().objects)) == ("World", 3)
    assert b.scene().render.engine != "ALCHEMY_AO"
    assert b.scene().view_settings.view_transform == "AgX"


def a_preset_is_one_undo_step(w):
    yield from w.settle()
    bpy.ops.ed.undo_push(message="Start")
    w.call(bpy.ops.transform.translate, "EXEC_DEFAULT", True, value=(1, 0, 0))
    presets = w.product("ui.presets")
    draft = next(path for path in presets.preset_files() if path.stem == "Draft")
    operator = getattr(bpy.ops.alchemy_ao, presets.ALCHEMY_PT_presets.preset_operator.partition(".")[2])
    w.call(operator, "EXEC_DEFAULT", True, filepath=str(draft))
    assert b.scene().alchemy_ao.use_half_resolution
    w.call(bpy.ops.ed.undo)
    assert not b.scene().alchemy_ao.use_half_resolution
    assert b.scene().objects["Cube"].location.x == 1


def _is_baking(w):
    return any("bake" in operator.bl_idname for operator in w.window.modal_operators)


def bake_ao_is_one_undo_step(w):
    yield from w.settle()
    bpy.ops.ed.undo_push(message="Start")
    windows = len(bpy.context.window_manager.windows)
    w.call(bpy.ops.alchemy_ao.bake_occlusion, "INVOKE_DEFAULT", True, size=64)
    assert _is_baking(w)
    yield from w.until(lambda: not _is_baking(w))
    assert bpy.data.images["Cube AO"].packed_file
    assert min(bpy.data.images["Cube AO"].pixels) > 0.9
    assert (len(bpy.data.scenes), len(bpy.context.window_manager.windows)) == (1, windows)
    w.call(bpy.ops.ed.undo)
    assert ("Cube AO" in bpy.data.images, len(bpy.data.scenes)) == (False, 1)
    assert len(bpy.data.materials["Material"].node_tree.nodes) == 2


def escape_stops_a_bake_and_leaves_the_image(w):
    image = bpy.data.images.new("Large", 2048, 2048)
    tree = bpy.data.materials["Material"].node_tree
    tree.nodes.active = b.node(tree, "TexImage", image=image)
    b.scene().alchemy_ao.samples = 4096
    yield from w.settle()
    w.call(bpy.ops.alchemy_ao.bake, "INVOKE_DEFAULT", type="AO")
    assert _is_baking(w)
    yield from w.until(lambda: w.work["mesh_trees"])
    yield from w.press("Escape")
    yield from w.until(lambda: not _is_baking(w))
    assert (image.is_dirty, len(bpy.data.scenes)) == (False, 1)
