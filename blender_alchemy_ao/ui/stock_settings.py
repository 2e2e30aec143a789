"""Places for those of Blender's own settings that the engine honours, and that only Cycles or EEVEE show."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from types import SimpleNamespace
from typing import Any, cast

import bpy
from bpy.types import Context, SpaceView3D, UILayout

from ..settings import render_passes
from .panel_types import PROPERTIES, Draw, is_active, panel, props

_LAMP_RAYS = {
    "visible_diffuse": "Diffuse",
    "visible_glossy": "Glossy",
    "visible_transmission": "Transmission",
}
_PASSES = "ALCHEMY_PT_passes"
_POPOVER = {"bl_space_type": "VIEW_3D", "bl_region_type": "HEADER", "bl_parent_id": "VIEW3D_PT_shading"}


def _cycles(owner: object) -> object:
    """Cycles' add-on holds some settings, and may be off."""
    return getattr(owner, "cycles", None)


def _film(layout: UILayout, context: Context) -> None:
    scene = context.scene
    props(layout, scene.render, filter_size="Filter Size", film_transparent="Transparent")
    glass = {
        "film_transparent_glass": "Transparent Glass",
        "film_transparent_roughness": "Roughness Threshold",
    }
    props(layout, _cycles(scene), **glass).active = scene.render.film_transparent


def _passes(layout: UILayout, context: Context) -> None:
    column = layout.column(heading="Include", align=True)
    for item in (*render_passes.OPTIONAL, *render_passes.ON_REQUEST):
        if owner := item.owner(context.view_layer):
            column.prop(owner, item.switch, text=item.label)
    props(column, context.view_layer, use_pass_grease_pencil="Grease Pencil")
    layout.operator("alchemy_ao.add_remix_nodes", icon="NODE_COMPOSITING")


def _motion_blur(layout: UILayout, context: Context) -> None:
    render = context.scene.render
    layout.prop(render, "use_motion_blur")
    column = props(layout, render, motion_blur_position="Position", motion_blur_shutter="Shutter")
    column.active = render.use_motion_blur
    column.template_curve_mapping(render, "motion_blur_shutter_curve")


def _cryptomatte(layout: UILayout, context: Context) -> None:
    kinds = {f"use_pass_cryptomatte_{kind.lower()}": kind for kind in ("Object", "Material", "Asset")}
    props(layout, context.view_layer, **kinds, pass_cryptomatte_depth="Levels")


def _aovs(layout: UILayout, context: Context) -> None:
    # Blender's own panel belongs under one that lists EEVEE's passes.
    bpy.types.VIEWLAYER_PT_layer_passes_aov.draw(SimpleNamespace(layout=layout), context)  # type: ignore[call-arg]


def _light_groups(layout: UILayout, context: Context) -> None:
    bpy.types.VIEWLAYER_PT_layer_passes_lightgroups.draw(SimpleNamespace(layout=layout), context)  # type: ignore[call-arg]
    layout.operator("alchemy_ao.add_light_mixer", icon="NODE_COMPOSITING")


def _light_group(layout: UILayout, context: Context, owner: Any) -> None:
    layout.prop_search(owner, "lightgroup", context.view_layer, "lightgroups", text="Light Group")


def _filter(layout: UILayout, context: Context) -> None:
    props(
        layout,
        context.view_layer,
        "Include",
        use_sky="Environment",
        use_solid="Surfaces",
        use_strand="Curves",
        use_volumes="Volumes",
        use_grease_pencil="Grease Pencil",
        use_motion_blur="Motion Blur",
    )


def _override(layout: UILayout, context: Context) -> None:
    props(layout, context.view_layer, material_override="Material", world_override="World")


def _object(layout: UILayout, context: Context) -> None:
    obj = context.object
    _light_group(layout, context, obj)
    if obj.type == "LIGHT":
        props(layout, obj, "Ray Visibility", **_LAMP_RAYS)
        # From Blender 4.3, the Shading panel has these.
        if not hasattr(bpy.types, "OBJECT_PT_light_linking"):
            props(layout, obj.light_linking, receiver_collection="Receivers", blocker_collection="Blockers")
    elif obj.type != "CAMERA":
        layout.prop(obj.alchemy_ao, "receive_occlusion")  # type: ignore[attr-defined]
        props(layout, obj, "Mask", is_shadow_catcher="Shadow Catcher", is_holdout="Holdout")
        props(layout, obj, "Ray Visibility", visible_camera="Camera", **_LAMP_RAYS, visible_shadow="Shadow")


def _world(layout: UILayout, context: Context) -> None:
    rays = {ray.lower(): ray for ray in ("Camera", "Diffuse", "Glossy", "Transmission")}
    props(layout, getattr(context.world, "cycles_visibility", None), **rays)
    _light_group(layout, context, context.world)


def _light(layout: UILayout, context: Context) -> None:
    props(layout, context.light, use_shadow="Cast Shadow", spread="Spread")
    if context.light.type == "AREA":
        props(layout, _cycles(context.light), is_portal="Portal")


def _material(layout: UILayout, context: Context) -> None:
    props(layout, context.material, pass_index="Pass Index", displacement_method="Displacement")
    props(layout, _cycles(context.material), use_bump_map_correction="Bump Map Correction")
    culling = layout.column()
    culling.active = context.scene.alchemy_ao.use_backface_culling  # type: ignore[attr-defined]
    props(
        culling,
        context.material,
        "Backface Culling",
        use_backface_culling="Camera",
        use_backface_culling_shadow="Shadow",
    )


def _viewport_lighting(layout: UILayout, context: Context) -> None:
    layout.use_property_split = False
    shading = cast(SpaceView3D, context.space_data).shading
    props(layout, shading, use_scene_lights_render="Scene Lights", use_scene_world_render="Scene World")
    if not shading.use_scene_world_render:
        layout.template_icon_view(shading, "studio_light", scale=3.5, scale_popup=3)
        props(
            layout, shading, studiolight_rotate_z="Rotation", studiolight_intensity="Strength",
            studiolight_background_alpha="World Opacity",
        )  # fmt: skip


def _is_rendered(context: Context) -> bool:
    return is_active(context) and cast(SpaceView3D, context.space_data).shading.type == "RENDERED"


def _in_tab(name: str, label: str, draw: Draw, tab: str, owner: str, **members: object) -> type:
    """Shown while the tab has an `owner`, which is a member of its context."""

    def shown(context: Context) -> bool:
        return is_active(context) and getattr(context, owner, None) is not None

    return panel(name, label, draw, PROPERTIES | {"bl_context": tab}, shown, **members)  # type: ignore[arg-type]


def _has_object(context: Context) -> bool:
    return is_active(context) and context.object is not None and context.object.type != "CAMERA"


CLASSES = (
    _in_tab("film", "Film", _film, "render", "scene"),
    _in_tab("motion_blur", "Motion Blur", _motion_blur, "render", "scene", closed=True),
    _in_tab("passes", "Passes", _passes, "view_layer", "view_layer"),
    _in_tab("cryptomatte", "Cryptomatte", _cryptomatte, "view_layer", "view_layer", bl_parent_id=_PASSES),
    _in_tab("light_groups", "Light Groups", _light_groups, "view_layer", "view_layer", bl_parent_id=_PASSES),
    _in_tab("aovs", "Shader AOV", _aovs, "view_layer", "view_layer", bl_parent_id=_PASSES),
    _in_tab("world", "Ray Visibility", _world, "world", "world", closed=True),
    _in_tab("filter", "Filter", _filter, "view_layer", "view_layer", closed=True),
    _in_tab("override", "Override", _override, "view_layer", "view_layer", closed=True),
    panel("object", "Alchemy AO", _object, PROPERTIES, _has_object, bl_context="object"),
    _in_tab("light", "Settings", _light, "data", "light"),
    _in_tab("material", "Settings", _material, "material", "material"),
    panel("viewport_lighting", "Lighting", _viewport_lighting, _POPOVER, _is_rendered),
)
