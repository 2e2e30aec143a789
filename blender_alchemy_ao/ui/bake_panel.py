"""The Bake section of the panel. Its second half shows Blender's own bake settings."""

from typing import Any

from bpy.types import UILayout

from .panel_types import props


def draw(layout: UILayout, context: Any) -> None:
    scene = context.scene
    own, stock = scene.alchemy_ao_bake, scene.render.bake
    layout.operator("alchemy_ao.bake_occlusion", icon="SHADING_RENDERED")
    layout.prop(own, "size")
    layout.separator()
    layout.operator("alchemy_ao.bake", icon="RENDER_STILL").type = own.type
    layout.prop(own, "type")
    _draw_influence(layout, own.type, stock)
    layout.prop(stock, "use_selected_to_active")
    if stock.use_selected_to_active:
        props(layout, stock, use_cage="Cage", **{"cage_object": "Cage Object"} if stock.use_cage else {})
        if not (stock.use_cage and stock.cage_object):
            props(layout, stock, cage_extrusion="Extrusion")
        props(layout, stock, max_ray_distance="Max Ray Distance")
    layout.prop(stock, "target")
    if stock.target == "IMAGE_TEXTURES":
        props(layout, stock, use_clear="Clear Image", margin_type="Margin", margin="Margin Size")


def _draw_influence(layout: UILayout, kind: str, stock: Any) -> None:
    if kind in ("NORMAL", "BENT_NORMAL"):
        props(layout, stock, normal_space="Space", normal_r="Swizzle R", normal_g="G", normal_b="B")
    elif kind in ("COMBINED", "DIFFUSE"):
        props(layout, stock, "Lighting", use_pass_direct="Direct", use_pass_indirect="Indirect")
        if kind == "DIFFUSE":
            props(layout, stock, use_pass_color="Color")
        else:
            props(
                layout,
                stock,
                "Contributions",
                use_pass_diffuse="Diffuse",
                use_pass_glossy="Glossy",
                use_pass_emit="Emit",
            )
