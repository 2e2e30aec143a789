"""The settings that change Cycles' picture and not ours. tests/scene/sorted_properties.py has the rest."""

from collections.abc import Callable
from typing import Any, NamedTuple

from bpy.types import Scene

# More bounces than this are never drawn, so a higher limit changes nothing.
_MOST_BOUNCES = 8


class Rule(NamedTuple):
    path: str  # from the owner. One that the running Blender lacks is passed over.
    message: str
    matters: Callable[[Any], object] = bool  # given the value
    applies: Callable[[Scene], object] = bool
    final_only: bool = False


def _is_off(value: object) -> bool:
    return not value


def _is_not(default: float | str) -> Callable[[Any], bool]:
    return lambda value: value != default


def _limits_bounces(value: int) -> bool:
    return value < _MOST_BOUNCES


def _blurs(scene: Scene) -> bool:
    return scene.render.use_motion_blur


def _is_panorama(scene: Scene) -> bool:
    return getattr(getattr(scene.camera, "data", None), "type", "") == "PANO"


def _is_planar_stereo(scene: Scene) -> bool:
    return scene.render.use_multiview and not _is_panorama(scene)


def _is_experimental(scene: Scene) -> bool:
    return getattr(getattr(scene, "cycles", None), "feature_set", "") == "EXPERIMENTAL"


def _pass(path: str, label: str) -> Rule:
    return Rule(path, f"the {label} pass is not written", final_only=True)


SCENE = (
    Rule("cycles.film_exposure", "Film > Exposure is ignored: use that of Color Management", _is_not(1)),
    Rule("cycles.pixel_filter_type", "the pixel filter's Type is ignored", _is_not("BLACKMAN_HARRIS")),
    Rule("cycles.use_fast_gi", "Fast GI Approximation is ignored"),
    Rule("cycles.rolling_shutter_type", "Rolling Shutter is ignored", _is_not("NONE"), _blurs, True),
    Rule(
        "cycles_curves.shape", "the curves' Shape is ignored: they are drawn as ribbons", _is_not("RIBBONS")
    ),
)
VIEW_LAYER = (
    Rule("samples", "its Samples override is ignored", final_only=True),
    Rule("pass_alpha_threshold", "its Alpha Threshold is ignored", _is_not(0.5), final_only=True),
    _pass("use_pass_diffuse_direct", "Diffuse Direct"),
    _pass("use_pass_diffuse_indirect", "Diffuse Indirect"),
    _pass("use_pass_glossy_direct", "Glossy Direct"),
    _pass("use_pass_glossy_indirect", "Glossy Indirect"),
    _pass("use_pass_glossy_color", "Glossy Color"),
    _pass("use_pass_transmission_direct", "Transmission Direct"),
    _pass("use_pass_transmission_indirect", "Transmission Indirect"),
    _pass("use_pass_transmission_color", "Transmission Color"),
    _pass("cycles.use_pass_volume_direct", "Volume Direct"),
    _pass("cycles.use_pass_volume_indirect", "Volume Indirect"),
    _pass("cycles.use_pass_volume_scatter", "Volume Scatter"),
    _pass("cycles.use_pass_volume_transmit", "Volume Transmit"),
    _pass("cycles.use_pass_volume_majorant", "Volume Majorant"),
    _pass("cycles.denoising_store_passes", "Denoising Data"),
    _pass("cycles.denoising_store_motion_passes", "Denoising Motion"),
    _pass("cycles.pass_debug_sample_count", "Sample Count"),
    _pass("cycles.pass_render_time", "Render Time"),
)
WORLD = (
    Rule("cycles_visibility.scatter", "lights volumes, though its Volume Scatter visibility is off", _is_off),
    Rule("cycles.use_shadows", "Cast Shadow is ignored: use World Shadows", _is_off),
    Rule("cycles.max_bounces", "its Max Bounces is ignored", _limits_bounces),
    Rule("cycles.is_caustics_light", "Shadow Caustics are not drawn"),
)
CAMERA = (
    Rule(
        "stereo.use_spherical_stereo",
        "Spherical Stereo is ignored, but in a panorama",
        bool,
        _is_planar_stereo,
    ),
    Rule("dof.use_dof", "Depth of Field is ignored in a panorama", bool, _is_panorama),
)
# Of objects that are drawn.
OBJECT = (
    Rule("light_linking.receiver_collection", "Light Linking is ignored for a surface's emission"),
    Rule("light_linking.blocker_collection", "Shadow Linking is ignored for a surface's emission"),
    Rule("shadow_terminator_shading_offset", "the terminator's Shading Offset is ignored"),
    Rule("cycles.shadow_terminator_offset", "the terminator's Shading Offset is ignored"),
    Rule("cycles.use_adaptive_subdivision", "Adaptive Subdivision is ignored", bool, _is_experimental),
    Rule("cycles.use_motion_blur", "its own Motion Blur switch is ignored", _is_off, _blurs, True),
    Rule(
        "cycles.use_deform_motion", "its Deformation switch for motion blur is ignored", _is_off, _blurs, True
    ),
)
# Of the objects that hold lamps.
LAMP = (
    Rule("visible_camera", "Ray Visibility > Camera is ignored: the lamp itself is not drawn"),
    Rule("is_shadow_catcher", "its own Shadow Catcher switch is ignored", _is_off),
    Rule("data.cycles.max_bounces", "its Max Bounces is ignored", _limits_bounces),
    Rule("data.cycles.is_caustics_light", "Shadow Caustics are not drawn"),
)
