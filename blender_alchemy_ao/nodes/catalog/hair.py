"""The two hair shaders."""

from ...data.scene import Lobes
from ..registry import Call, Outputs, node
from ..values import FLOAT, SHADER, Value
from . import shader_omissions as omitted
from .inputs import default_tangent

_FAR_FIELD = "A strand has one colour across its width. On a mesh, strands run around the object's Z axis"


@node("BsdfHair", include="hair", approximation=f"{_FAR_FIELD}, or along the Tangent")
def hair(n: Call) -> Outputs:
    passes = n.number(n.node.component == "Transmission")
    shape = f"{n['Offset']}, vec2({n.arguments('RoughnessU', 'RoughnessV')})"
    tangent = n.linked_or("Tangent", lambda: default_tangent(n))
    code = f"cauchy_hair_surface({n['Color']}, {passes}, {shape}, {tangent}, point)"
    return {"BSDF": Value(SHADER, code, lobes=Lobes.HAIR)}


@node("BsdfHairPrincipled", include="hair", approximation=_FAR_FIELD, omissions=omitted.PRINCIPLED_HAIR)
def principled_hair(n: Call) -> Outputs:
    random = n.linked_or("Random", lambda: f"{n.builder.attribute('STRAND')}.w")
    swing = n.builder.let(FLOAT, f"2.0 * {random} - 1.0")
    is_huang = n.node.model == "HUANG"
    radial = n["Roughness" if is_huang else "Radial Roughness"]
    roughness = n.builder.let(
        "vec2", f"vec2({n['Roughness']}, {radial}) * (1.0 + {swing} * {n['Random Roughness']})"
    )
    coat, gains = (
        ("0.0", n.arguments("R lobe", "TT lobe", "TRT lobe")) if is_huang else (n["Coat"].code, "1.0")
    )
    code = (
        f"principled_hair_surface({_absorption(n, swing, f'{roughness}.y')}, {roughness}, {coat}, "
        f"{n.arguments('IOR', 'Offset')}, vec3({gains}), {default_tangent(n)}, point)"
    )
    return {"BSDF": Value(SHADER, code, lobes=Lobes.HAIR)}


def _absorption(n: Call, swing: str, radial: str) -> str:
    if n.node.parametrization == "ABSORPTION":
        return n["Absorption Coefficient"].code
    if n.node.parametrization == "COLOR":
        return f"absorption_for_color({n['Color']}, {radial})"
    melanin = f"{n['Melanin']} * (1.0 + {swing} * {n['Random Color']})"
    return (
        f"melanin_absorption({melanin}, {n['Melanin Redness']}) + absorption_for_color({n['Tint']}, {radial})"
    )
