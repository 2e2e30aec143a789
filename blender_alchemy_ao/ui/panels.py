"""The sidebar tab, and its mirror in Render Properties."""

import bpy
from bpy.types import Context, UILayout

from ..settings import helper_scene
from . import overlay
from .panel_types import PROPERTIES, is_active, panel
from .presets import draw_header
from .sections import SECTIONS, Section, draw_overview

_SIDEBAR = {"bl_space_type": "VIEW_3D", "bl_region_type": "UI", "bl_category": "Alchemy AO"}
_PLACES = {"sidebar": _SIDEBAR, "render": PROPERTIES | {"bl_context": "render"}}


def _section_panel(section: Section, where: str) -> type:
    def shown(context: Context) -> bool:
        return is_active(context) or (section.shapes_ao and helper_scene.of(context.scene) is not None)

    return panel(
        f"{where}_{section.name}", section.label, section.draw, _PLACES[where], shown,
        closed=section.closed, bl_parent_id="_".join(filter(None, ("ALCHEMY_PT", where, section.parent))),
    )  # fmt: skip


def _draw_sidebar(layout: UILayout, context: Context) -> None:
    if not is_active(context):
        layout.operator("alchemy_ao.set_up_studio", icon="LIGHT_AREA")
        layout.operator("alchemy_ao.use_engine")
        if overlay.is_present(context.scene):
            layout.operator("alchemy_ao.remove_ao_overlay", icon="X")
        else:
            layout.operator("alchemy_ao.add_ao_overlay", icon="NODE_COMPOSITING")
        layout.operator("alchemy_ao.bake_occlusion", icon="SHADING_RENDERED")
        return
    _draw_render(layout, context)
    assert isinstance(context.space_data, bpy.types.SpaceView3D)
    shading = context.space_data.shading
    if shading.type != "RENDERED":
        row = layout.row()
        row.use_property_split = False
        row.prop_enum(shading, "type", "RENDERED", text="Show in Viewport")


def _draw_render(layout: UILayout, context: Context) -> None:
    draw_overview(layout, context)
    layout.operator("alchemy_ao.set_up_studio", icon="LIGHT_AREA")


CLASSES = (
    panel("sidebar", "Alchemy AO", _draw_sidebar, _SIDEBAR, lambda _: True, draw_header_preset=draw_header),
    panel("render", "Alchemy AO", _draw_render, _PLACES["render"], draw_header_preset=draw_header),
    *(_section_panel(section, where) for where in _PLACES for section in SECTIONS),
)
