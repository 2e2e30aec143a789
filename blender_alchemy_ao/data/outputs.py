"""What the pipeline can output from a surface buffer: the debug views and most render passes."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

FAR_AWAY = 1e10  # Cycles' depth of the background


class OcclusionStage(Enum):
    RAW = auto()
    BLURRED_ONCE = auto()
    BLURRED = auto()


class Stored(Enum):
    """A quantity that is shown as it is stored. The names are flags of ``shaders/shading/data.glsl``."""

    DEPTH = auto()
    MIST = auto()
    POSITION = auto()
    NORMAL = auto()
    OBJECT_INDEX = auto()
    MATERIAL_INDEX = auto()
    ALBEDO = auto()
    OCCLUSION = auto()
    CALIBRATED_OCCLUSION = auto()
    BENT_NORMAL = auto()
    DIRECT = auto()
    EMISSION = auto()
    ONE = auto()
    ZERO = auto()


@dataclass(frozen=True, eq=False, kw_only=True)
class Output:
    stored: Stored | None = None  # None for a lit picture
    background: float | None = 0.0  # None for the world
    occlusion: OcclusionStage | None = None  # that it reads
    needs_lamps: bool = False  # a lit picture without them has no emission either
    # A mean of depths or indices belongs to neither surface, so they show the pixel's centre, as in Cycles.
    unfiltered: bool = False
    normalized: bool = False  # into 0..1, for viewing

    @property
    def is_light(self) -> bool:
        """Light is tinted and refracted on its way to the camera. Data is not."""
        return self.stored in (None, Stored.DIRECT, Stored.EMISSION)

    @property
    def shows_fog(self) -> bool:
        """The light that volumes scatter or emit counts as direct."""
        return self.is_light and self.needs_lamps

    @property
    def through_glass(self) -> "Output":
        """AO is not drawn on glass, so the ambient light that shows through it has to bring its own."""
        return OCCLUDED_AMBIENT if self is AMBIENT else self

    @property
    def shows_world_through_glass(self) -> bool:
        return self.stored is None and self is not INDIRECT


@dataclass(frozen=True)
class LightGroup:
    """The picture under some of the lights."""

    name: str  # empty for those that are in none of the view layer's groups


FINAL = Output(background=None, occlusion=OcclusionStage.BLURRED, needs_lamps=True)
SPLIT = Output(background=None, occlusion=OcclusionStage.BLURRED, needs_lamps=True)
NO_AO = Output(background=None, needs_lamps=True)
AMBIENT = Output()
INDIRECT = Output()
OCCLUDED_AMBIENT = Output(occlusion=OcclusionStage.BLURRED)
SHADOW_CATCHER = Output(stored=Stored.ONE, background=1, needs_lamps=True)
ENVIRONMENT = Output(stored=Stored.ZERO, background=None)
AO = Output(stored=Stored.OCCLUSION, background=1, occlusion=OcclusionStage.BLURRED)
# As it is at the default sliders.
CALIBRATED_AO = Output(stored=Stored.CALIBRATED_OCCLUSION, background=1, occlusion=OcclusionStage.BLURRED)
AO_RAW = Output(stored=Stored.OCCLUSION, background=1, occlusion=OcclusionStage.RAW)
AO_BLUR_1 = Output(stored=Stored.OCCLUSION, background=1, occlusion=OcclusionStage.BLURRED_ONCE)
BENT_NORMAL = Output(stored=Stored.BENT_NORMAL, occlusion=OcclusionStage.BLURRED)
DIRECT = Output(stored=Stored.DIRECT, needs_lamps=True)
EMISSION = Output(stored=Stored.EMISSION)
ALBEDO = Output(stored=Stored.ALBEDO)
MIST = Output(stored=Stored.MIST, background=1)
NORMAL = Output(stored=Stored.NORMAL)
DEPTH = Output(stored=Stored.DEPTH, background=FAR_AWAY, unfiltered=True)
POSITION = Output(stored=Stored.POSITION, unfiltered=True)
OBJECT_INDEX = Output(stored=Stored.OBJECT_INDEX, unfiltered=True)
MATERIAL_INDEX = Output(stored=Stored.MATERIAL_INDEX, unfiltered=True)

# By the items of the `debug_view` property.
VIEWS = {
    "FINAL": FINAL,
    "AO_RAW": AO_RAW,
    "AO_BLUR_1": AO_BLUR_1,
    "AO": AO,
    "NO_AO": NO_AO,
    "SPLIT": SPLIT,
    "AMBIENT": AMBIENT,
    "DIRECT": DIRECT,
    "INDIRECT": INDIRECT,
    "NORMAL": Output(stored=Stored.NORMAL, normalized=True),
    "DEPTH": Output(stored=Stored.DEPTH, background=1, normalized=True),
    "POSITION": Output(stored=Stored.POSITION, normalized=True),
    "ALBEDO": ALBEDO,
}


def need_lamps(outputs: Iterable[Output]) -> bool:
    return any(output.needs_lamps for output in outputs)


def need_occlusion(outputs: Iterable[Output], has_ambient: bool) -> bool:
    """Without ambient light, AO has nothing to darken."""
    return any(output.occlusion and (output.stored or has_ambient) for output in outputs)


def need_ambient(outputs: Iterable[Output]) -> bool:
    return any(output.stored is None or output is SHADOW_CATCHER for output in outputs)
