"""Scenes and checks that several test files share."""

import bpy
import numpy as np
import pytest

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.counters import work
from blender_alchemy_ao.renders import status
from blender_alchemy_ao.renders.bake_render import BakeRender
from harness import building as b
from harness import rendering as r

FAR = 1e9


def needs(*version):
    return pytest.mark.skipif(bpy.app.version < version, reason=f"new in Blender {version}")


def exhaustive(*values):
    """A case that CI has no time for. Every test keeps at least one other."""
    return pytest.param(*values, marks=pytest.mark.exhaustive)


def corner_scene(scale=1.0, **lens):
    """A cube and a ball on a floor, under an even white sky."""
    b.world()
    b.plane(20 * scale, material=b.matte())
    b.cube(1.4 * scale, (-0.5 * scale, 0.3 * scale, 0.7 * scale), material=b.matte())
    b.ball(0.6 * scale, (0.9 * scale, -0.4 * scale, 0.6 * scale), material=b.matte())
    place = np.array([(3, -4, 2.6), (0, 0, 0.5)]) * scale
    b.scene().alchemy_ao.radius = scale
    return b.camera(
        *place, **{"clip_start": 0.1 * scale, "clip_end": 100 * scale, "ortho_scale": 5 * scale} | lens
    )


def pixel_of(point):
    """The row and column at which the scene's camera sees a point."""
    from bpy_extras.object_utils import world_to_camera_view
    from mathutils import Vector

    bpy.context.view_layer.update()
    scene = b.scene()
    x, y, _ = world_to_camera_view(scene, scene.camera, Vector(point))
    return int(y * scene.render.resolution_y), int(x * scene.render.resolution_x)


def eroded(mask, steps=1):
    for _ in range(steps):
        padded = np.pad(mask, 1, mode="edge")
        mask = mask & padded[2:, 1:-1] & padded[:-2, 1:-1] & padded[1:-1, 2:] & padded[1:-1, :-2]
    return mask


def geometry_match():
    """The share of covered pixels whose coverage, depth and normal are Cycles', and how many are covered."""
    ours = r.alchemy("depth", "normal", samples=1)
    theirs = r.cycles("depth", "normal", samples=1, sharp=True)
    covered = (ours["depth"] < FAR) | (theirs["depth"] < FAR)
    same_depth = np.abs(ours["depth"] - theirs["depth"]) < 0.005 * theirs["depth"]
    same_normal = (ours["normal"] * theirs["normal"]).sum(axis=-1) > 0.98
    return (same_depth & same_normal)[covered].mean() if covered.any() else 1.0, int(covered.sum())


def assert_geometry_matches_cycles(least_pixels=100):
    share, pixels = geometry_match()
    assert pixels >= least_pixels
    assert share >= 0.97


def warnings():
    return status.latest.warnings


def press_escape_while_baking(monkeypatch):
    bake = BakeRender._bake
    monkeypatch.setattr(BakeRender, "_bake", lambda render, _: bake(render, lambda: work["mesh_trees"] > 0))


def work_per_frame(folder, frames):
    """Render an animation, and return the costly work that each frame did."""
    scene, counts = b.scene(), []
    b.assign(scene, frame_start=1, frame_end=frames)
    r.use_format("OPEN_EXR", "32")
    b.assign(scene.render, engine=ENGINE_ID, filepath=str(folder / "####"))

    def note(*_):
        counts.append(work.copy())
        work.clear()

    work.clear()
    bpy.app.handlers.render_post.append(note)
    try:
        bpy.ops.render.render(animation=True)
    finally:
        bpy.app.handlers.render_post.remove(note)
    return counts


def animate(owner, path, *values):
    """Key a property to one value per frame, from frame 1."""
    for frame, value in enumerate(values, 1):
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


def geometry_nodes(obj, build):
    """Give an object a modifier whose output `build(tree, geometry)` returns."""
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for side in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    b.node(tree, "NodeGroupOutput", {0: build(tree, b.node(tree, "NodeGroupInput").outputs[0])})
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    return obj
