"""The render passes whose values the G-buffer lacks, so that each takes a draw of its own."""

from enum import Enum, auto
from typing import NamedTuple

MATTE_KINDS = ("Object", "Material", "Asset")  # in the order of the channels that hold their ids


class Quantity(Enum):
    """The names are flags of ``shaders/output/surface_data.glsl``."""

    UV = auto()
    VECTOR = auto()
    AOV = auto()
    MATTES = auto()


class SurfaceData(NamedTuple):
    quantity: Quantity
    aov: str = ""


class MatteLevel(NamedTuple):
    """One Cryptomatte pass: two ranks of ids, with their coverage."""

    channel: int  # in `MATTE_KINDS`
    level: int


VECTOR, MATTES = SurfaceData(Quantity.VECTOR), SurfaceData(Quantity.MATTES)
