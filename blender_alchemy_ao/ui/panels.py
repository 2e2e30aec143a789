"""The sidebar tab, its mirror in Render Properties, and the panels in other tabs."""

from typing import Any

import bpy

from .. import ENGINE_ID
from ..settings import helper_scene, render_passes
from .presets import draw_header
from .sections import SECTIONS, Section, draw_overview

_SIDEBAR = {"bl_space_type": "VIEW_3D", "bl_region_type": "UI", "bl_category": "Alchemy AO"}
_PROPERTIES = {"bl_space_type": "PROPERTIES", "bl_region_type": "WINDOW"}
_PLACES = {"sidebar": _SIDEBAR, "render": _PROPERTIES | {"bl_context": "render"}}
_RAYS = {"visible_camera": "Camera", "visible_shadow": "Shadow"}
_LAMP_RAYS = {"visible_diffuse": "Diffuse", "visible_glossy": "Glossy"}


def _is_active(context: Any) -> bool:
    return bool(context.scene.render.engine == ENGINE_ID)


def _panel(
    name: str, label: str, draw: Any, place: dict[str, Any], shown: Any = _is_active, **extra: Any
) -> type:
    def draw_panel(self: Any, context: Any) -> None:
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        draw(self.layout, context)

    members = {"bl_label": label, "draw": draw_panel, "poll": classmethod(lambda _, context: shown(context))}
    return type(f"ALCHEMY_PT_{name}", (bpy.types.Panel,), members | place | extra)


def _section_panel(section: Section, where: str) -> type:
    def shown(context: Any) -> bool:
        return _is_active(context) or (section.shapes_ao and helper_scene.of(context.scene) is not None)

    return _panel(
        f"{where}_{section.name}", section.label, section.draw, _PLACES[where], shown,
        bl_parent_id=f"ALCHEMY_PT_{where}", bl_options={"DEFAULT_CLOSED"} if section.closed else set(),
    )  # fmt: skip


def _draw_sidebar(layout: Any, context: Any) -> None:
    if not _is_active(context):
        layout.label(text="Another render engine is active.")
        layout.operator("alchemy_ao.use_engine")
        layout.operator("alchemy_ao.add_ao_overlay", icon="NODE_COMPOSITING")
        return
    shading = context.space_data.shading
    if shading.type != "RENDERED":
        layout.prop_enum(shading, "type", "RENDERED", text="Show in Viewport")
    draw_overview(layout, context)


def _draw_film(layout: Any, context: Any) -> None:
    layout.prop(context.scene.render, "filter_size")
    layout.prop(context.scene.render, "film_transparent", text="Transparent")


def _draw_passes(layout: Any, context: Any) -> None:
    column = layout.column(heading="Include", align=True)
    for item in render_passes.OPTIONAL:
        column.prop(item.owner(context.view_layer), item.switch, text=item.label)
    layout.operator("alchemy_ao.add_remix_nodes", icon="NODE_COMPOSITING")


def _draw_object(layout: Any, context: Any) -> None:
    obj = context.object
    if obj.type != "LIGHT":
        layout.prop(obj.alchemy_ao, "receive_occlusion")
        layout.prop(obj, "is_holdout")
    column = layout.column(heading="Ray Visibility", align=True)
    for name, text in (_LAMP_RAYS if obj.type == "LIGHT" else _RAYS).items():
        column.prop(obj, name, text=text)
    if obj.type == "LIGHT":
        layout.prop(obj.data, "use_shadow", text="Cast Shadow")


def _has_object(context: Any) -> bool:
    return _is_active(context) and context.object is not None and context.object.type != "CAMERA"


CLASSES = (
    _panel(
        "sidebar", "Alchemy AO", _draw_sidebar, _SIDEBAR, shown=lambda _: True, draw_header_preset=draw_header
    ),
    _panel("render", "Alchemy AO", draw_overview, _PLACES["render"], draw_header_preset=draw_header),
    *(_section_panel(section, where) for where in _PLACES for section in SECTIONS),
    _panel("film", "Film", _draw_film, _PLACES["render"]),
    _panel("passes", "Passes", _draw_passes, _PROPERTIES, bl_context="view_layer"),
    _panel("object", "Alchemy AO", _draw_object, _PROPERTIES, _has_object, bl_context="object"),
)
