"""What the pipeline can output: the debug views and the render passes, by the pipeline's own names."""

from collections.abc import Iterable
from typing import NamedTuple

_FAR_AWAY = 1e10  # Cycles' depth of the background


class Kind(NamedTuple):
    quantity: str = ""  # a flag of shaders/output/data.glsl; none for lit pictures
    background: float | None = 0.0  # None for the world
    occlusion: str = ""  # the stage of AO that it reads
    needs_lamps: bool = False
    # An average of depths or indices belongs to neither surface. They show the pixel's centre, as in Cycles.
    unfiltered: bool = False

    @property
    def is_light(self) -> bool:
        """Light is tinted and bent on its way to the camera. Data is not."""
        return self.quantity in ("", "COLOR")


KINDS = {
    "FINAL": Kind("", None, "AO", needs_lamps=True),
    "SPLIT": Kind("", None, "AO", needs_lamps=True),
    "NO_AO": Kind("", None, needs_lamps=True),
    "AMBIENT": Kind(),
    "INDIRECT": Kind(),
    "OCCLUDED_AMBIENT": Kind("", 0, "AO"),
    "SHADOW_CATCHER": Kind("OPEN", 1, needs_lamps=True),
    "ENVIRONMENT": Kind("NOTHING", None),
    "AO": Kind("OCCLUSION", 1, "AO"),
    "AO_RAW": Kind("OCCLUSION", 1, "AO_RAW"),
    "AO_BLUR_1": Kind("OCCLUSION", 1, "AO_BLUR_1"),
    "BENT_NORMAL": Kind("BENT_NORMAL", 0, "AO"),
    "DIRECT": Kind("COLOR", needs_lamps=True),
    "EMISSION": Kind("COLOR"),
    "ALBEDO": Kind("ALBEDO"),
    "MIST": Kind("MIST", 1),
    "DEPTH": Kind("DEPTH", 1),
    "NORMAL": Kind("NORMAL"),
    "POSITION": Kind("POSITION"),
    "WORLD_NORMAL": Kind("NORMAL"),
    "Z": Kind("DEPTH", _FAR_AWAY, unfiltered=True),
    "WORLD_POSITION": Kind("POSITION", unfiltered=True),
    "OBJECT_INDEX": Kind("OBJECT_INDEX", unfiltered=True),
    "MATERIAL_INDEX": Kind("MATERIAL_INDEX", unfiltered=True),
}


def need_lamps(names: Iterable[str]) -> bool:
    return any(KINDS[name].needs_lamps for name in names)


def need_occlusion(names: Iterable[str], has_ambient: bool) -> bool:
    """Without ambient light, AO has nothing to darken."""
    return any(KINDS[name].occlusion and (KINDS[name].quantity or has_ambient) for name in names)


def need_ambient(names: Iterable[str]) -> bool:
    return any(not KINDS[name].quantity or name == "SHADOW_CATCHER" for name in names)


def occlusion_stages(names: Iterable[str]) -> set[str]:
    return {KINDS[name].occlusion for name in names}
