"""The passes a view layer can ask for, under Cycles' names in the running version."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import bpy

from ..data import outputs
from ..data.outputs import LightGroup, Output
from ..data.surface_data import MATTE_KINDS, VECTOR, MatteLevel, Quantity, SurfaceData


@dataclass(frozen=True)
class RenderPass:
    key: str  # its name on the command line, the same in every version
    label: str
    output: Output | SurfaceData | MatteLevel | LightGroup  # what the pipeline knows it as
    switch: str  # the property of the view layer, or of its alchemy_ao group
    channels: str = "RGB"
    name_before_5: str = ""

    @property
    def name(self) -> str:
        return self.name_before_5 if self.name_before_5 and bpy.app.version < (5, 0, 0) else self.label

    @property
    def socket(self) -> Any:
        return {"Z": "VALUE", "X": "VALUE", "XYZ": "VECTOR", "XYZW": "VECTOR", "UVA": "VECTOR"}.get(
            self.channels, "COLOR"
        )

    def owner(self, view_layer: Any) -> Any:
        """None for a switch of Cycles' add-on, while that is off."""
        owners = (view_layer.alchemy_ao, view_layer, getattr(view_layer, "cycles", None))
        return next((owner for owner in owners if hasattr(owner, self.switch)), None)

    def enable(self, view_layer: Any, on: bool = True) -> None:
        if on or self.owner(view_layer):
            setattr(self.owner(view_layer), self.switch, on)


COMBINED = RenderPass("combined", "Combined", outputs.FINAL, "use_pass_combined", "RGBA")
OPTIONAL = (
    RenderPass("depth", "Depth", outputs.DEPTH, "use_pass_z", "Z"),
    RenderPass("mist", "Mist", outputs.MIST, "use_pass_mist", "Z"),
    RenderPass("position", "Position", outputs.POSITION, "use_pass_position", "XYZ"),
    RenderPass("normal", "Normal", outputs.NORMAL, "use_pass_normal", "XYZ"),
    RenderPass("object_index", "Object Index", outputs.OBJECT_INDEX, "use_pass_object_index", "X", "IndexOB"),
    RenderPass(
        "material_index", "Material Index", outputs.MATERIAL_INDEX, "use_pass_material_index", "X", "IndexMA"
    ),
    RenderPass(
        "diffuse_color", "Diffuse Color", outputs.ALBEDO, "use_pass_diffuse_color", name_before_5="DiffCol"
    ),
    RenderPass("ambient", "Ambient", outputs.AMBIENT, "use_pass_ambient"),
    RenderPass("direct", "Direct", outputs.DIRECT, "use_pass_direct"),
    RenderPass("indirect", "Indirect", outputs.INDIRECT, "use_pass_indirect"),
    RenderPass("emission", "Emission", outputs.EMISSION, "use_pass_emit", name_before_5="Emit"),
    RenderPass(
        "environment", "Environment", outputs.ENVIRONMENT, "use_pass_environment", name_before_5="Env"
    ),
    RenderPass("ao", "Ambient Occlusion", outputs.AO, "use_pass_ambient_occlusion", name_before_5="AO"),
    RenderPass("ao_raw", "AO Raw", outputs.AO_RAW, "use_pass_ao_raw"),
    RenderPass("ao_blur_1", "AO Blur 1", outputs.AO_BLUR_1, "use_pass_ao_blur_1"),
    RenderPass("bent_normal", "Bent Normal", outputs.BENT_NORMAL, "use_pass_bent_normal", "XYZ"),
)
# These change the picture or cost draws of their own, so "all passes" leaves them out.
ON_REQUEST = (
    RenderPass("shadow_catcher", "Shadow Catcher", outputs.SHADOW_CATCHER, "use_pass_shadow_catcher"),
    RenderPass("vector", "Vector", VECTOR, "use_pass_vector", "XYZW"),
    RenderPass("uv", "UV", SurfaceData(Quantity.UV), "use_pass_uv", "UVA"),
)
BY_KEY = {item.key: item for item in (COMBINED, *OPTIONAL, *ON_REQUEST)}


_MOST_MATTE_RANKS = 16


def enabled(view_layer: Any) -> list[RenderPass]:
    switched = (i for i in (*OPTIONAL, *ON_REQUEST) if getattr(i.owner(view_layer), i.switch, False))
    passes = [COMBINED, *switched, *_mattes(view_layer)]
    passes += [light_group_pass(group.name) for group in view_layer.lightgroups]
    # Blender marks an AOV whose name is listed twice as not valid.
    return passes + [
        RenderPass(
            aov.name,
            aov.name,
            SurfaceData(Quantity.AOV, aov.name),
            "",
            "RGBA" if aov.type == "COLOR" else "X",
        )
        for aov in view_layer.aovs
        if aov.is_valid
    ]


def light_group_pass(name: str) -> RenderPass:
    return RenderPass(f"Combined_{name}", f"Combined_{name}", LightGroup(name), "")


def _mattes(view_layer: Any) -> Iterator[RenderPass]:
    levels = (min(view_layer.pass_cryptomatte_depth, _MOST_MATTE_RANKS) + 1) // 2
    for channel, kind in enumerate(MATTE_KINDS):
        switch = f"use_pass_cryptomatte_{kind.lower()}"
        for level in range(levels if getattr(view_layer, switch) else 0):
            name = f"Crypto{kind}{level:02}"
            # Lower-case channels keep OpenEXR's lossy codecs off the ids.
            yield RenderPass(name, name, MatteLevel(channel, level), switch, "rgba")
