"""The volume shaders, but for Absorption, which glass has too."""

from collections.abc import Callable

from ..registry import Call, Omission, Outputs, node
from ..values import COLOR, FLOAT, SHADER, Value
from .tables import blackbody_color

_PHASE = Omission(
    ("phase", "IOR", "Backscatter", "Alpha", "Diameter"),
    "ignores its phase function: it is always Henyey-Greenstein",
    lambda n: getattr(n.node, "phase", "HENYEY_GREENSTEIN") != "HENYEY_GREENSTEIN",
)
_NAMES = ("Color Attribute", "Density Attribute", "Temperature Attribute")


def _in_volume(n: Call, code: str, *glows: str) -> Outputs:
    """`glows` names the inputs that make it emit."""
    if not n.builder.is_volume:
        return {"Volume": Value(SHADER, "no_surface()")}
    return {"Volume": Value(SHADER, code, emits=any(n[name].number != 0 for name in glows))}


def _anisotropy(n: Call) -> str:
    is_enabled = next(socket.enabled for socket in n.node.inputs if socket.identifier == "Anisotropy")
    return n["Anisotropy"].code if is_enabled else "0.0"


@node("VolumeScatter", include="volume", omissions=(_PHASE,))
def scatter(n: Call) -> Outputs:
    return _in_volume(n, f"scattering_volume({n['Color']} * {n['Density']}, {_anisotropy(n)})")


@node("VolumeCoefficients", include="volume", omissions=(_PHASE,))
def coefficients(n: Call) -> Outputs:
    rest = n.arguments("Absorption Coefficients", "Emission Coefficients")
    return _in_volume(
        n, f"volume_of({n['Scatter Coefficients']}, {_anisotropy(n)}, {rest})", "Emission Coefficients"
    )


@node("VolumePrincipled", include="volume", harmless=_NAMES)
def principled_volume(n: Call) -> Outputs:
    color, density, temperature = (_factor(n, name) for name in _NAMES)
    kelvins = Value(FLOAT, n.builder.let(FLOAT, f"{n['Temperature']} * {temperature}.x"))
    radiance = f"blackbody_radiance({kelvins}, {n['Blackbody Intensity']})"
    fire = f"{blackbody_color(n, kelvins)} * {n['Blackbody Tint']} * {radiance}"
    emission = n.builder.let(COLOR, f"{n['Emission Color']} * {n['Emission Strength']} + {fire}")
    rest = n.arguments("Anisotropy", "Absorption Color")
    shape = f"{n['Color']} * {color}, {n['Density']} * {density}.x, {rest}"
    return _in_volume(
        n, f"principled_volume({shape}, {emission})", "Emission Strength", "Blackbody Intensity"
    )


def _factor(n: Call, identifier: str) -> str:
    name = next(socket.default_value for socket in n.node.inputs if socket.identifier == identifier)
    return f"grid_or_one({n.builder.attribute('NAMED', name)})" if name else "vec3(1.0)"


@node("VolumeInfo")
def volume_info(n: Call) -> Outputs:
    def grid(label: str, part: str) -> Callable[[], str]:
        return lambda: f"{n.builder.attribute('NAMED', label.lower())}.{part}"

    return {
        label: grid(label, "rgb" if label == "Color" else "x")
        for label in ("Color", "Density", "Flame", "Temperature")
    }
