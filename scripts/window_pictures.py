"""The half of `pictures` that runs inside Blender."""

from typing import Any

import bpy

from harness import building
from harness.window import Steps, Window


def panels(w: Window) -> Steps:
    bpy.ops.wm.open_mainfile(filepath=str(w.folder / "demo.blend"), load_ui=False)
    yield from w.settle()
    w.call(bpy.ops.screen.screen_full_area)
    yield from w.settle()
    yield from w.show_rendered()
    building.assign(w.space, show_region_ui=True, show_region_header=True)
    building.assign(w.space.region_3d, view_camera_zoom=16, view_camera_offset=(0.07, 0))
    building.scene().camera.data.show_passepartout = False
    yield from w.settle()
    w.region("UI").active_panel_category = "Alchemy AO"
    w.areas()[0].tag_redraw()
    yield from w.look()

    w.call(bpy.ops.alchemy_ao.add_remix_nodes)  # type: ignore[attr-defined]
    area: Any = w.areas()[0]
    area.ui_type = "CompositorNodeTree"
    area.spaces.active.show_region_ui = False
    yield from w.settle()
    w.call(bpy.ops.node.view_all, area=area)
    yield from w.settle()
    w.screenshot()
