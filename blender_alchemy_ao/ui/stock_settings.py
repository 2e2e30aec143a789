"""Places for those of Blender's own settings that the engine honours, and that only Cycles or EEVEE show."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from typing import cast

from bpy.types import Context, SpaceView3D, UILayout

from ..settings import render_passes
from .panel_types import PROPERTIES, Draw, is_active, panel, props

_LAMP_RAYS = {
    "visible_diffuse": "Diffuse",
    "visible_glossy": "Glossy",
    "visible_transmission": "Transmission",
}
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
    layout.operator("alchemy_ao.add_remix_nodes", icon="NODE_COMPOSITING")


def _filter(layout: UILayout, context: Context) -> None:
    props(
        layout,
        context.view_layer,
        "Include",
        use_sky="Environment",
        use_solid="Surfaces",
        use_strand="Curves",
    )


def _override(layout: UILayout, context: Context) -> None:
    props(layout, context.view_layer, material_override="Material", world_override="World")


def _object(layout: UILayout, context: Context) -> None:
    obj = context.object
    if obj.type == "LIGHT":
        props(layout, obj, "Ray Visibility", **_LAMP_RAYS)
    elif obj.type != "CAMERA":
        layout.prop(obj.alchemy_ao, "receive_occlusion")  # type: ignore[attr-defined]
        props(layout, obj, "Mask", is_shadow_catcher="Shadow Catcher", is_holdout="Holdout")
        props(layout, obj, "Ray Visibility", visible_camera="Camera", **_LAMP_RAYS, visible_shadow="Shadow")


def _light(layout: UILayout, context: Context) -> None:
    props(layout, context.light, use_shadow="Cast Shadow", spread="Spread")
    if context.light.type == "AREA":
        props(layout, _cycles(context.light), is_portal="Portal")


def _material(layout: UILayout, context: Context) -> None:
    props(layout, context.material, pass_index="Pass Index")
    props(layout, _cycles(context.material), use_bump_map_correction="Bump Map Correction")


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
    _in_tab("passes", "Passes", _passes, "view_layer", "view_layer"),
    _in_tab("filter", "Filter", _filter, "view_layer", "view_layer", closed=True),
    _in_tab("override", "Override", _override, "view_layer", "view_layer", closed=True),
    panel("object", "Alchemy AO", _object, PROPERTIES, _has_object, bl_context="object"),
    _in_tab("light", "Settings", _light, "data", "light"),
    _in_tab("material", "Settings", _material, "material", "material"),
    panel("viewport_lighting", "Lighting", _viewport_lighting, _POPOVER, _is_rendered),
)
