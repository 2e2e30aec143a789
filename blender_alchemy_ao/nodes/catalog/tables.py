"""Nodes that are sampled into a row of the tree's table: ramps, curves and spectral colours."""

from pathlib import Path

import bpy
import numpy as np
from bpy.types import CurveMapping, ShaderNodeTexIES

from .. import ies, spectra
from ..builder import TABLE_WIDTH
from ..images import from_pixels
from ..registry import Call, Outputs, glsl_bool, node
from ..values import COLOR, Value

_STEPS = np.linspace(0, 1, TABLE_WIDTH)
_KELVINS = (800.0, 12000.0)
_NANOMETRES = (380.0, 780.0)


@node("ValToRGB")
def color_ramp(n: Call) -> Outputs:
    ramp = n.node.color_ramp
    row = n.builder.table_row(np.array([ramp.evaluate(step) for step in _STEPS.tolist()]))
    color = n.builder.let(
        "vec4", f"table_at({row}, {n['Fac']}, {glsl_bool(ramp.interpolation != 'CONSTANT')})"
    )
    return {"Color": f"{color}.rgb", "Alpha": f"{color}.a"}


@node("RGBCurve", "VectorCurve", "FloatCurve")
def curves(n: Call) -> Outputs:
    mapping = n.node.mapping
    mapping.initialize()
    places = [point.location[0] for curve in mapping.curves for point in curve.points]
    low, high = min(places), max(max(places), min(places) + 1e-6)
    entries = np.zeros((TABLE_WIDTH, 4))
    inputs = (low + (high - low) * _STEPS).tolist()
    if len(mapping.curves) == 4:
        inputs = _evaluated(mapping, 3, inputs)
    for index in range(min(len(mapping.curves), 3)):
        entries[:, index] = _evaluated(mapping, index, inputs)
    factor, value = (n[socket.identifier] for socket in n.node.inputs)
    limits = n.vector((low, high - low, mapping.extend == "EXTRAPOLATED"))
    code = f"mix(vec3({value}), curves_at({n.builder.table_row(entries)}, vec3({value}), {limits}), {factor})"
    return {"Color": code, "Vector": code, "Value": f"{code}.x"}


def _evaluated(mapping: CurveMapping, index: int, inputs: list[float]) -> list[float]:
    curve = mapping.curves[index]
    return [mapping.evaluate(curve, value) for value in inputs]


@node("Blackbody")
def blackbody(n: Call) -> Outputs:
    kelvins = n["Temperature"].number
    constant = None if kelvins is None else spectra.blackbody_colors(np.clip([kelvins], *_KELVINS))[0]
    return {"Color": Value(COLOR, blackbody_color(n, n["Temperature"]), constant)}


def blackbody_color(n: Call, kelvins: Value) -> str:
    return _spectral(n, kelvins, _KELVINS, spectra.blackbody_colors(np.linspace(*_KELVINS, TABLE_WIDTH)))


@node("Wavelength")
def wavelength(n: Call) -> Outputs:
    colors = spectra.wavelength_colors(np.linspace(*_NANOMETRES, TABLE_WIDTH))
    return {"Color": _spectral(n, n["Wavelength"], _NANOMETRES, colors)}


def _spectral(n: Call, value: Value, limits: tuple[float, float], colors: np.ndarray) -> str:
    row = n.builder.table_row(np.pad(colors, ((0, 0), (0, 1))))
    return f"table_at({row}, ({value} - {limits[0]}) / {limits[1] - limits[0]}, true).rgb"


@node("TexIES", include="table", approximation="Only files of type C")
def ies_texture(n: Call) -> Outputs:
    try:
        text = _ies_text(n.node)
        table = n.builder.images.computed(text, lambda: from_pixels(np.dstack([ies.profile(text)] * 4)))
    except (OSError, ies.ProfileError) as error:
        n.warn(f"shines evenly, since its IES profile cannot be used: {error}")
        return {"Fac": n["Strength"]}
    n.builder.include("point")
    direction = n.linked_or("Vector", "normal_to_object(point.incoming)")
    return {"Fac": f"{n['Strength']} * profile_at({n.builder.texture(table)}, {direction})"}


def _ies_text(source: ShaderNodeTexIES) -> str:
    if source.mode == "INTERNAL":
        return source.ies.as_string() if source.ies else ""
    path = bpy.path.abspath(source.filepath, library=source.id_data.library if source.id_data else None)
    return Path(path).read_text(encoding="latin-1")
