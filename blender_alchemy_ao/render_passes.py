"""The passes a view layer can ask for, under Cycles' names in the running version."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import bpy


@dataclass(frozen=True)
class RenderPass:
    name: str
    output: str  # the pipeline's name for it
    switch: str  # the view layer's property
    channels: str = "RGB"
    socket: Any = "COLOR"


def _renamed(blender_4: str, blender_5: str) -> str:
    return blender_5 if bpy.app.version >= (5, 0, 0) else blender_4


COMBINED = RenderPass("Combined", "FINAL", "use_pass_combined", "RGBA")
OPTIONAL = (
    RenderPass("Depth", "Z", "use_pass_z", "Z", "VALUE"),
    RenderPass("Mist", "MIST", "use_pass_mist", "Z", "VALUE"),
    RenderPass("Position", "WORLD_POSITION", "use_pass_position", "XYZ", "VECTOR"),
    RenderPass("Normal", "WORLD_NORMAL", "use_pass_normal", "XYZ", "VECTOR"),
    RenderPass(_renamed("IndexOB", "Object Index"), "OBJECT_INDEX", "use_pass_object_index", "X", "VALUE"),
    RenderPass(_renamed("IndexMA", "Material Index"), "MATERIAL_INDEX", "use_pass_material_index", "X", "VALUE"),
    RenderPass(_renamed("DiffCol", "Diffuse Color"), "ALBEDO", "use_pass_diffuse_color"),
    RenderPass(_renamed("Emit", "Emission"), "EMISSION", "use_pass_emit"),
    RenderPass(_renamed("Env", "Environment"), "ENVIRONMENT", "use_pass_environment"),
    RenderPass(_renamed("AO", "Ambient Occlusion"), "AO", "use_pass_ambient_occlusion"),
    RenderPass("Ambient", "AMBIENT", "alchemy_ao.use_pass_ambient"),
    RenderPass("Direct", "DIRECT", "alchemy_ao.use_pass_direct"),
    RenderPass("AO Raw", "AO_RAW", "alchemy_ao.use_pass_ao_raw"),
    RenderPass("AO Blur 1", "AO_BLUR_1", "alchemy_ao.use_pass_ao_blur_1"),
    RenderPass("Bent Normal", "BENT_NORMAL", "alchemy_ao.use_pass_bent_normal", "XYZ", "VECTOR"),
)


def enabled(view_layer: Any) -> list[RenderPass]:
    return [COMBINED, *(item for item in OPTIONAL if attrgetter(item.switch)(view_layer))]
