"""What each section of the panel shows. The sidebar and Render Properties both draw these."""

import textwrap
from collections.abc import Callable
from typing import Any, NamedTuple

from bpy.types import UILayout

from ..data.settings import WORLD_SPACE_ESTIMATORS
from ..device import backend
from ..renders import status
from ..settings.properties import DATA_VIEWS
from . import bake_panel, hdri, overlay, presets
from . import compositor_trees as trees
from .compositor import REMIX

_PLAIN_TRANSFORMS = ("Standard", "Raw")
_USE_FALLOFF = ("ALCHEMY", "ALCHEMY_2011")
_USE_THICKNESS = (
    "HORIZON",
    "MULTI_VIEW",
    "LINE_SWEEP",
    "MULTI_RESOLUTION",
    "LINE_SPHERE",
    "LINE_HEMISPHERE",
    "TANGENT_SPHERE",
)
_PIXELS_PER_LETTER = 7


class Section(NamedTuple):
    name: str
    label: str
    draw: Callable[[UILayout, Any], None]
    closed: bool = False
    shapes_ao: bool = False  # and so also applies to the AO laid over another engine
    parent: str = ""  # the name of the section that it lies in


def _props(layout: UILayout, owner: Any, *names: str) -> None:
    column = layout.column()
    for name in names:
        column.prop(owner, name)


def _notice(layout: UILayout, context: Any, text: str, icon: Any) -> UILayout:
    box = layout.box().column(align=True)
    scale = context.preferences.system.ui_scale or 1
    lines = textwrap.wrap(text, max(int(context.region.width / scale / _PIXELS_PER_LETTER) - 8, 16))
    for index, line in enumerate(lines):
        box.label(text=line, icon="BLANK1" if index else icon, translate=False)
    return box


def _compositor_lacks_passes(context: Any) -> bool:
    shading = getattr(context.space_data, "shading", None)
    nodes = (node for tree in trees.existing_trees(context.scene) for node in tree.nodes if not node.mute)
    return bool(shading and shading.use_compositor != "DISABLED") and REMIX in map(trees.role_of, nodes)


def draw_overview(layout: UILayout, context: Any) -> None:
    scene = context.scene
    presets.draw_buttons(layout, scene.alchemy_ao)
    layout.prop(scene.alchemy_ao, "debug_view")
    transform = scene.view_settings.view_transform
    if scene.alchemy_ao.debug_view in DATA_VIEWS and transform not in _PLAIN_TRANSFORMS:
        box = _notice(layout, context, f"This view is data, and {transform} distorts it.", "INFO")
        box.operator("alchemy_ao.use_standard_view")
    if _compositor_lacks_passes(context):
        _notice(
            layout,
            context,
            "Blender's viewport compositor gets no passes, so the remix shows only on F12.",
            "INFO",
        )
    for warning in dict.fromkeys(filter(None, (backend.refusal(), *status.latest.warnings))):
        _notice(layout, context, warning, "ERROR")


def _occlusion(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    row = layout.row(align=True)
    row.prop(settings, "radius")
    row.operator("alchemy_ao.fit_radius", text="", icon="FULLSCREEN_ENTER")
    shape = ("relative_scale", "relative_contrast") if settings.use_fitted_shape else ("scale", "contrast")
    _props(layout, settings, *shape)


def _estimator(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    optional = {
        "bias": settings.estimator not in ("SPHERE", "RAY_TRACED"),
        "falloff": not settings.use_fitted_shape and settings.estimator in _USE_FALLOFF,
        "thickness": settings.estimator in _USE_THICKNESS,
        "voxel_memory": settings.estimator == "VOXEL",
    }
    applying = (name for name, applies in optional.items() if applies)
    _props(layout, settings, "estimator", "use_fitted_shape", "taps", *applying)


def _sampling(layout: UILayout, context: Any) -> None:
    _props(layout, context.scene.alchemy_ao, "samples", "viewport_samples", "shading_interval")


def _blur(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    layout.prop(settings, "blur", text="Filter")
    if settings.blur != "NONE":
        _props(
            layout, settings, "blur_radius", *["blur_variance"] * (settings.blur == "GAUSSIAN"), "blur_method"
        )


def _quality(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    _props(
        layout,
        settings,
        "second_layer",
        "guard_band",
        *["max_screen_radius"] * (settings.estimator not in WORLD_SPACE_ESTIMATORS),
    )
    switches = layout.column(align=True)
    switches.use_property_split = False
    names = ("depth_mips", "half_resolution", "temporal", "depth_normals", "randomization")
    _props(switches, settings, *(f"use_{name}" for name in names))


def _lighting(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    # Indirect light does what these two guess at.
    guesses = {"use_bent_normals": not settings.use_world_shadows, "use_multi_bounce": not settings.bounces}
    _props(layout, settings, "use_hdri_sun", *(name for name, applies in guesses.items() if applies), "tint")
    _props(layout, settings, "use_backface_culling")


def _indirect_light(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    _props(layout, settings, "use_world_shadows", "bounces")
    if not (settings.use_world_shadows or settings.bounces or settings.use_reflections):
        return
    _props(layout, settings, "use_radiance_cache")
    if settings.use_radiance_cache:
        _props(layout, settings, "far_light_resolution", "far_light_rays")
    elif cycles := getattr(context.scene, "cycles", None):
        _props(layout, cycles, "sample_clamp_indirect", "blur_glossy")
        layout.prop(cycles, "volume_bounces", text="In Fog")
        caustics = layout.column(heading="Caustics", align=True)
        caustics.prop(cycles, "caustics_reflective", text="Reflective")
        caustics.prop(cycles, "caustics_refractive", text="Refractive")


def _mirrors_and_glass(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    _props(
        layout,
        settings,
        "use_reflections",
        *["reflection_bounces"] * settings.use_reflections,
        "glass_bounces",
    )


def _shadows(layout: UILayout, context: Any) -> None:
    settings = context.scene.alchemy_ao
    taps = {
        "HARD": (),
        "PCF": ("shadow_filter_taps",),
        "PCSS": ("shadow_blocker_taps", "shadow_filter_taps", "shadow_parts"),
    }
    _props(layout, settings, "shadow_filter", "shadow_resolution", *taps[settings.shadow_filter])


def _timings(layout: UILayout, context: Any) -> None:
    _props(layout, context.scene.alchemy_ao, "memory_budget", "texture_budget", "ray_budget", "show_timings")
    if context.scene.alchemy_ao.show_timings:
        column = layout.column(align=True)
        for name, seconds in status.latest.seconds.items():
            row = column.row()
            row.label(text=name)
            row.label(text=f"{1000 * seconds:.1f} ms")


def _compositing(layout: UILayout, context: Any) -> None:
    layout.operator("alchemy_ao.add_remix_nodes", icon="NODE_COMPOSITING")
    if overlay.is_present(context.scene):
        layout.operator("alchemy_ao.remove_ao_overlay", icon="X")


SECTIONS = (
    Section("hdri", "HDRI", hdri.draw),
    Section("occlusion", "Ambient Occlusion", _occlusion, shapes_ao=True),
    Section("estimator", "Estimator", _estimator, closed=True, shapes_ao=True, parent="occlusion"),
    Section("blur", "Blur", _blur, closed=True, shapes_ao=True, parent="occlusion"),
    Section("quality", "Advanced", _quality, closed=True, shapes_ao=True, parent="occlusion"),
    Section("sampling", "Samples", _sampling, closed=True, shapes_ao=True),
    Section("far_light", "Indirect Light", _indirect_light, closed=True),
    Section("specular", "Mirrors and Glass", _mirrors_and_glass, closed=True),
    Section("lighting", "Lighting", _lighting, closed=True),
    Section("shadows", "Shadows", _shadows, closed=True),
    Section("bake", "Bake", bake_panel.draw, closed=True),
    Section("compositing", "Compositing", _compositing, closed=True),
    Section("performance", "Performance", _timings, closed=True),
)
