"""The properties that users and scripts set. Names and enum numbers are saved in files: never change one."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
)
from bpy.types import Scene

from ..data.constants import DEEPEST_PATH, WIDEST_BLUR
from ..data.settings import DEFAULT_CONTRAST, DEFAULT_FALLOFF, DEFAULT_SCALE, FROZEN, Film, FrameSettings
from . import helper_scene
from .callbacks import is_shape_fitted, passes_changed, redraw, reset_quality, set_shape_fitted
from .formats import FORMAT_VERSION, current

ESTIMATORS = (
    ("ALCHEMY", "Alchemy", "Fast, soft contact shadows from what the camera sees", 0),
    ("HORIZON", "Horizon", "Searches the horizon around each pixel: closer to Cycles, a little slower", 1),
    ("VOXEL", "Voxel", "Traces voxels, so hidden and off-screen surfaces occlude too", 2),
    ("RAY_TRACED", "Ray Traced", "Traces the triangles themselves, as Cycles does: exact, and slowest", 14),
    (
        "MULTI_VIEW",
        "Multi-View",
        "Also looks from four auxiliary views, which see what the camera cannot",
        11,
    ),
    ("LINE_SWEEP", "Line Sweep", "Sweeps lines across the picture: as fast at any radius", 12),
    (
        "MULTI_RESOLUTION",
        "Multi-Resolution",
        "Joins AO from several resolutions: keeps creases at a large radius",
        13,
    ),
    None,
    ("ALCHEMY_2011", "Alchemy 2011", "The paper's form, with no hard cut-off at the radius", 3),
    ("HEMISPHERE_SURFACE", "Hemisphere Surface", "Tests points on a dome: broad shadows, with halos", 4),
    ("HEMISPHERE_VOLUME", "Hemisphere Volume", "Tests points inside a dome: tighter shadows", 5),
    ("SPHERE", "Sphere", "Tests points in a whole ball: grey planes and bright edges", 6),
    ("LINE_SPHERE", "Line Sphere", "Measures open chords through a ball: smooth with few taps", 7),
    ("LINE_HEMISPHERE", "Line Hemisphere", "Measures open chords above the surface", 8),
    ("TANGENT_SPHERE", "Tangent Sphere", "Measures open chords through a ball resting on the surface", 9),
    ("SPHERE_CAPS", "Sphere Caps", "Treats each tap as a small ball that hides part of the sky", 10),
)
LAYERS = (
    ("AUTO", "Automatic", "On for Horizon and Multi-View, which gain most from it", 0),
    ("ON", "On", "Draws the scene a second time for each AO estimate", 1),
    ("OFF", "Off", "Only visible surfaces occlude", 2),
)
BLURS = (
    ("GAUSSIAN", "Gaussian", "Smooths the noise and keeps depth and normal edges", 0),
    ("BOX", "Box", "Equal weights along a surface: smoother, with softer detail", 1),
    ("NONE", "None", "Leaves the noise for the samples to average", 2),
)
BLUR_METHODS = (
    ("AUTO", "Automatic", "The form that needs the least memory: the fragment shader", 0),
    ("FRAGMENT", "Fragment", "Blur in a fragment shader", 1),
    ("COMPUTE", "Compute", "Blur in a compute shader with group-shared memory", 2),
)
SHADOW_FILTERS = (
    ("HARD", "Hard", "Sharp edges, whatever the lamp's size", 0),
    ("PCF", "PCF", "Edges softened by the same small amount everywhere", 1),
    ("PCSS", "PCSS", "Sharp at contact, softer with the lamp's size and the distance from the caster", 2),
)
DEBUG_VIEWS = (
    ("FINAL", "Final", "The finished picture", 0),
    ("AO_RAW", "AO Before Blur", "The estimator's noisy result", 1),
    ("AO_BLUR_1", "AO After First Blur", "AO after the horizontal blur", 2),
    ("AO", "AO After Both Blurs", "The factor that scales the world's light", 3),
    ("NO_AO", "Without AO", "The finished picture with no occlusion", 4),
    ("SPLIT", "Split", "Without AO on the left, with it on the right", 5),
    ("AMBIENT", "Ambient", "The world's light and all bounced light, before AO", 6),
    ("DIRECT", "Direct", "The lamps' light, and the HDRI's sun", 7),
    ("INDIRECT", "Indirect", "Bounced and reflected light alone", 12),
    ("NORMAL", "Normal", "World-space normals as colours", 8),
    ("DEPTH", "Depth", "Distance along the view, from black (near) to white (far)", 9),
    ("POSITION", "Position", "World position within the scene's bounds, as colours", 10),
    ("ALBEDO", "Albedo", "Diffuse colour without light", 11),
)
DATA_VIEWS = frozenset({"AO_RAW", "AO_BLUR_1", "AO", "NORMAL", "DEPTH", "POSITION", "ALBEDO"})


def _switch(name: str, description: str, default: bool = False) -> Any:
    return BoolProperty(name=name, description=description, default=default, update=redraw)


def _count(name: str, description: str, default: int, low: int, high: int, **extra: Any) -> Any:
    return IntProperty(
        name=name, description=description, default=default, min=low, max=high, update=redraw, **extra
    )


def _number(name: str, description: str, default: float, low: float, high: float, **extra: Any) -> Any:
    return FloatProperty(
        name=name, description=description, default=default, min=low, max=high, update=redraw, **extra
    )


def _choice(name: str, description: str, items: Any, default: str) -> Any:
    return EnumProperty(name=name, description=description, items=items, default=default, update=redraw)


def _pass_switch(name: str, description: str) -> Any:
    return BoolProperty(name=name, description=description, options=set(), update=passes_changed)


class AlchemySettings(bpy.types.PropertyGroup):
    format_version: IntProperty(
        name="Format Version",
        description="The version of these settings' layout, written when the file is saved",
        default=FORMAT_VERSION,
        options={"HIDDEN"},
    )
    is_helper: BoolProperty(
        name="Helper", description="This scene renders AO for its background scene", options={"HIDDEN"}
    )
    glass_backdrop: FloatProperty(
        name="Glass Backdrop", description="Above 0, glass shows this even light in place of the transparent "
        "film and its shadow catchers, to match a backdrop that is added later", min=0.0, options={"HIDDEN"},
    )  # fmt: skip
    samples: _count("Render", "Frames averaged in a render: more give smoother edges and shadows", 8, 1, 4096)
    viewport_samples: _count("Viewport", "Frames averaged while the view rests", 16, 1, 4096)
    shading_interval: _count(
        "Shade Every", "One sample in this many shades every pixel, and adds AO and indirect light; the "
        "others refine edges. Lower is less noisy, and slower", 8, 1, 64,
    )  # fmt: skip
    debug_view: _choice("View", "The stage shown in the viewport and in renders", DEBUG_VIEWS, "FINAL")

    estimator: _choice(
        "Estimator", "How occlusion is found. Choose Horizon if contacts look pale, or Ray Traced if AO is "
        "missing behind things or at the frame's edge", ESTIMATORS, "ALCHEMY",
    )  # fmt: skip
    radius: _number(
        "Radius", "Surfaces closer together than this darken each other", 1.0, 1e-6, 1e6,
        soft_min=0.01, soft_max=100.0, subtype="DISTANCE", precision=3,
    )  # fmt: skip
    taps: _count("Taps", "Reads or rays per pixel: raise it if AO is grainy", 12, 1, 256, soft_max=64)
    use_fitted_shape: BoolProperty(
        name="Match Cycles", description="Start from the strength, contrast and falloff that bring this "
        "estimator closest to Cycles. Off, set them yourself", default=True, options=set(),
        get=is_shape_fitted, set=set_shape_fitted, update=redraw,
    )  # fmt: skip
    relative_scale: _number(
        "Strength", "How dark occlusion gets: 1 matches Cycles, 0 turns it off", 1.0, 0.0, 100.0, soft_max=4.0
    )
    relative_contrast: _number(
        "Contrast", "Higher values deepen partial occlusion: 1 matches Cycles", 1.0, 0.01, 100.0, soft_max=8.0
    )
    scale: _number(
        "Strength", "How dark occlusion gets: 0 turns it off", DEFAULT_SCALE, 0.0, 100.0, soft_max=4.0
    )
    contrast: _number(
        "Contrast", "Higher values deepen partial occlusion", DEFAULT_CONTRAST, 0.01, 100.0, soft_max=24.0
    )
    bias: _number(
        "Bias", "Ignores bumps lower than this share of their depth. Raise it if facets show on a smooth "
        "surface, and lower it if fine relief has no AO",
        0.001, 0.0, 1.0, soft_max=0.02, precision=4, step=0.01,
    )  # fmt: skip
    falloff: _number(
        "Falloff", "Share of the radius within which occluders count in full: higher is broader and darker",
        DEFAULT_FALLOFF, 0.001, 1.0, subtype="FACTOR",
    )  # fmt: skip
    thickness: _number(
        "Thickness", "Assumed depth of surfaces, as a share of the radius: lower lets light pass behind",
        0.3, 0.001, 10.0, soft_max=2.0,
    )  # fmt: skip
    voxel_memory: _count(
        "Grid MB", "The most memory that the voxel grids may take: more resolves finer gaps", 64, 1, 1024
    )

    guard_band: _number(
        "Guard Band", "Border drawn around the frame, as a share of it, so that things just outside occlude",
        0.05, 0.0, 0.5, subtype="FACTOR",
    )  # fmt: skip
    max_screen_radius: _number(
        "Screen Radius", "The radius' limit on screen, as a share of the frame: lower keeps close-ups clean",
        0.5, 0.01, 2.0,
    )  # fmt: skip
    use_depth_mips: _switch("Depth Mips", "Read far taps from smaller depth maps: faster at large radii")
    second_layer: _choice(
        "Second Layer", "Let surfaces just behind the visible ones occlude too", LAYERS, "AUTO"
    )
    use_half_resolution: _switch("Half Resolution", "Find AO for one pixel in four: faster, with less detail")
    use_temporal: _switch("Steady Viewport", "Reuse earlier AO so that it does not shimmer in motion", True)
    use_depth_normals: _switch("Normals from Depth", "Use the facets' normals for AO, not the smooth ones")
    use_randomization: _switch("Randomize", "Turn the taps per pixel, trading banding for noise", True)

    blur: _choice("Blur", "How the noise in AO is smoothed", BLURS, "GAUSSIAN")
    blur_radius: _count(
        "Radius", "Pixels averaged on each side: more is smoother", 4, 0, WIDEST_BLUR, subtype="PIXEL"
    )
    blur_variance: _number(
        "Depth Variance", "The step in depth that the blur crosses, as a share of the radius squared. "
        "Lower it if AO bleeds over edges, and raise it if slopes stay grainy",
        0.01, 1e-6, 100.0, soft_max=1.0, precision=4, step=0.1,
    )  # fmt: skip
    blur_method: _choice("Method", "Which shader blurs: the picture is the same", BLUR_METHODS, "AUTO")

    use_radiance_cache: _switch(
        "Radiance Cache", "End paths early, and share their light between pixels. Without it the picture is "
        "exact, but needs hundreds of samples", True,
    )  # fmt: skip
    use_world_shadows: _switch(
        "World Shadows", "Let geometry at any distance block the world's light, so that rooms are dark", True
    )
    bounces: _count(
        "Bounces", "How often light bounces between surfaces. From 1, emissive surfaces light others", 8, 0, 8
    )
    use_reflections: _switch("Reflections", "Let glossy surfaces reflect the scene, not just the world", True)
    reflection_bounces: _count(
        "Mirror Bounces", "How many mirrors in a row show a sharp picture. Later ones are blurred", 4, 1, 16
    )
    glass_bounces: _count(
        "Glass Bounces", "How many faces of glass a ray can pass or be reflected by. With 0, glass is "
        "see-through but bends nothing, which is fastest", 12, 0, DEEPEST_PATH,
    )  # fmt: skip
    far_light_resolution: _count(
        "Resolution", "How finely bounced light is resolved: more shows smaller things, and takes longer",
        96, 16, 160,
    )  # fmt: skip
    far_light_rays: _count(
        "Rays", "Rays that gather blocked and bounced light: more give sharper, smoother light",
        24, 6, 128,
    )  # fmt: skip
    use_bent_normals: _switch("Bent Normals", "Take ambient light and reflections from the open directions")
    use_multi_bounce: _switch("Multi-Bounce", "Keep bright surfaces bright and coloured in corners")
    tint: FloatVectorProperty(
        name="Tint", description="The colour that fully occluded ambient light fades to", subtype="COLOR",
        size=3, default=(0.0, 0.0, 0.0), min=0.0, max=1.0, update=redraw,
    )  # fmt: skip

    use_hdri_sun: _switch("HDRI Sun", "Turn the world's brightest spots into suns that cast shadows", True)
    use_backface_culling: _switch(
        "Backface Culling",
        "Honour each material's Backface Culling, as EEVEE does and Cycles does not",
        True,
    )
    shadow_filter: _choice("Filter", "How shadow edges are softened", SHADOW_FILTERS, "PCSS")
    shadow_blocker_taps: _count(
        "Blocker Taps",
        "Reads that find a shadow's width, over all samples: more find thinner casters",
        40,
        1,
        256,
    )
    shadow_filter_taps: _count(
        "Filter Taps", "Reads that soften a shadow, over all samples: more give less grain", 64, 1, 1024
    )
    shadow_resolution: _count(
        "Resolution", "Size of a shadow map: larger gives crisper shadows", 2048, 64, 8192, subtype="PIXEL"
    )
    shadow_parts: _count(
        "Lamp Parts",
        "The most shadow maps for one large lamp: more leak less light, and take longer",
        8,
        1,
        16,
    )

    memory_budget: _count(
        "Memory MB",
        "The most GPU memory for a render's pixels: a larger frame is drawn in tiles",
        2048,
        1,
        1 << 20,
    )
    texture_budget: _count(
        "Texture MB", "The most GPU memory for images: past it, the largest are reduced", 4096, 1, 1 << 20
    )
    ray_budget: _count(
        "Ray MB", "The most GPU memory for the scene's triangles as rays see them: past it, no ray is traced",
        1024, 1, 1024,
    )  # fmt: skip
    show_timings: _switch("Time per Pass", "Measure each pass and list the times here, which slows drawing")

    reset_quality = reset_quality

    current = current


class AlchemyObjectSettings(bpy.types.PropertyGroup):
    receive_occlusion: _switch(
        "Receive AO", "Let occlusion darken this object. It darkens others anyway", True
    )


class AlchemyLayerSettings(bpy.types.PropertyGroup):
    use_pass_ambient: _pass_switch("Ambient", "Deliver the world's light and all bounced light, before AO")
    use_pass_direct: _pass_switch("Direct", "Deliver the light of the lamps and of the HDRI's sun")
    use_pass_indirect: _pass_switch("Indirect", "Deliver the bounced and reflected light alone")
    use_pass_ao_raw: _pass_switch("AO Raw", "Deliver AO before the blur")
    use_pass_ao_blur_1: _pass_switch("AO Blur 1", "Deliver AO after the horizontal blur")
    use_pass_bent_normal: _pass_switch("Bent Normal", "Deliver the mean open direction, in world space")


_GROUPS: tuple[tuple[Any, Any], ...] = (
    (bpy.types.Scene, AlchemySettings),
    (bpy.types.Object, AlchemyObjectSettings),
    (bpy.types.ViewLayer, AlchemyLayerSettings),
)
# Those of Cycles' settings that we follow, in the order of `Film`.
_LIGHT_PATHS = (
    "caustics_refractive",
    "sample_clamp_indirect",
    "caustics_reflective",
    "blur_glossy",
    "volume_bounces",
)
_MIST_EXPONENTS = {"QUADRATIC": 2.0, "LINEAR": 1.0, "INVERSE_QUADRATIC": 0.5}


def freeze(scene: Any, *, viewport: bool = False) -> FrameSettings:
    """Copy the settings of an evaluated scene."""
    source = helper_scene.source_of(scene)
    group = (source or scene).alchemy_ao
    values = {name: group.current(name) for name in FROZEN}
    values["debug_view"] = "AO" if source else group.debug_view
    values["tint"] = tuple(group.tint)
    values["samples"] = group.viewport_samples if viewport else group.samples
    values["use_temporal"] = viewport and group.use_temporal
    return FrameSettings(film=_film(scene, group.glass_backdrop), **values)


def _film(scene: Scene, glass_backdrop: float) -> Film:
    mist = scene.world.mist_settings if scene.world else None
    start, depth, exponent = (
        (mist.start, mist.depth, _MIST_EXPONENTS[mist.falloff]) if mist else (5.0, 25.0, 2.0)
    )
    render, cycles = scene.render, getattr(scene, "cycles", None)
    clear = render.film_transparent and cycles and cycles.film_transparent_glass
    glass_roughness = cycles.film_transparent_roughness if cycles and clear else -1.0
    if render.film_transparent and glass_backdrop:
        glass_roughness = 1.0
    light_paths = [getattr(cycles, name) for name in _LIGHT_PATHS] if cycles else []
    return Film(
        render.film_transparent,
        render.filter_size,
        start,
        depth,
        exponent,
        glass_roughness,
        glass_backdrop * render.film_transparent,
        *light_paths,
    )


def register() -> None:
    for owner, group in _GROUPS:
        bpy.utils.register_class(group)
        owner.alchemy_ao = PointerProperty(name="Alchemy AO", type=group)


def unregister() -> None:
    for owner, group in reversed(_GROUPS):
        del owner.alchemy_ao
        bpy.utils.unregister_class(group)
