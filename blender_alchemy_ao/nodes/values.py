"""A typed GLSL expression, and Blender's implicit conversions between socket types."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..data.scene import Dependence, Lobes
from .color_space import luminance_weights

FLOAT, VECTOR, COLOR, SHADER = "VALUE", "VECTOR", "RGBA", "SHADER"
GLSL_TYPES = {FLOAT: "float", VECTOR: "vec3", COLOR: "vec3", SHADER: "Surface"}


class NodeWarning(NamedTuple):
    text: str
    only_on_hair: bool = False


class Spread(NamedTuple):
    """The slopes of a bump that are too fine for its normal to show."""

    variance: str
    may_be_steep: bool  # enough to change the shape of a diffuse lobe


@dataclass(frozen=True)
class Value:
    """What is known beforehand never changes `code`, so that dragging a value compiles nothing."""

    type: str
    code: str
    constant: np.ndarray | None = None  # three numbers, if it is the same everywhere; a shader's emission
    is_default: bool = False  # it comes from an unconnected socket
    transparency: float | None = 0.0  # of a shader; None where it varies
    emits: bool = False
    lobes: Lobes = Lobes.NONE  # of a shader
    roughness: tuple[float, float] | None = None  # of a shader: the range of its specular lobe's
    spread: Spread | None = None  # of a normal
    depends: Dependence = Dependence.NONE  # of a shader: what its inputs do
    opacity_depends: Dependence = Dependence.NONE  # of a shader
    # Of the nodes that it depends on. They are given only if they reach the tree's output.
    warnings: tuple[NodeWarning, ...] = ()

    def __str__(self) -> str:
        return self.code

    @property
    def number(self) -> float | None:
        return None if self.constant is None else float(self.constant.mean())


def kind_of(socket_type: str) -> str:
    """Integers and booleans are floats in a shader."""
    return socket_type if socket_type in GLSL_TYPES else FLOAT


def convert(value: Value, kind: str) -> Value:
    if value.type == kind:
        return value
    if value.type == SHADER:
        return convert(Value(FLOAT, "0.0", np.zeros(3)), kind)
    if kind == SHADER:
        code = f"emission_surface({convert(value, COLOR)})"
        return Value(SHADER, code, value.constant, emits=True, depends=value.depends, warnings=value.warnings)
    if kind != FLOAT:
        return replace(value, type=kind, code=f"vec3({value})")
    weights = luminance_weights() if value.type == COLOR else (1 / 3,) * 3
    code = f"luminance({value})" if value.type == COLOR else f"mean_of({value})"
    constant = None if value.constant is None else np.full(3, value.constant @ weights)
    return replace(value, type=FLOAT, code=code, constant=constant)
