"""The shaders whose light comes from all around: diffuse, translucent, subsurface, sheen and toon."""

from ...data.scene import Lobes
from ..registry import Call, Outputs, node
from ..values import SHADER, Value
from . import shader_omissions as omitted
from .lobes import DIFFUSE_MULTISCATTERS, if_positive, subsurface_radius


@node("BsdfDiffuse", reads=("Color", "Roughness", "Normal"))
def diffuse(n: Call) -> Outputs:
    color, roughness, normal = n["Color"], n["Roughness"], n.normal()
    if not (lobes := if_positive(n, Lobes.ROUGH_DIFFUSE, "Roughness")):
        return {"BSDF": f"diffuse_surface({color}, {normal})"}
    n.builder.include("lobes")
    shape = f"{roughness}, {float(DIFFUSE_MULTISCATTERS)}"
    code = f"rough_diffuse_surface({color}, {shape}, {normal}, point.incoming)"
    return {"BSDF": Value(SHADER, code, lobes=lobes)}


@node("BsdfTranslucent", include="lobes", reads=("Color", "Normal"))
def translucent(n: Call) -> Outputs:
    return {
        "BSDF": Value(SHADER, f"translucent_surface({n['Color']}, {n.normal()})", lobes=Lobes.TRANSLUCENT)
    }


@node(
    "SubsurfaceScattering",
    include="lobes",
    reads=("Color", "Scale", "Radius", "IOR", "Normal"),
    approximation="Light spreads by Burley's profile over what the picture shows, and passes a thin part "
    "as it would a slab. Neither follows Anisotropy or Roughness. In bounced light it is diffuse",
    harmless=("Anisotropy", "Roughness"),
)
def subsurface(n: Call) -> Outputs:
    skin_ior = n["IOR"] if n.node.falloff == "RANDOM_WALK_SKIN" else 0.0
    radius = subsurface_radius(n["Radius"], n["Scale"], n.node.falloff)
    code = f"subsurface_surface({n['Color']}, {radius}, {skin_ior}, {n.normal()})"
    return {"BSSRDF": Value(SHADER, code, lobes=if_positive(n, Lobes.SUBSURFACE, "Scale", "Radius"))}


@node("BsdfSheen", include="lobes", reads=("Color", "Roughness", "Normal"), omissions=omitted.SHEEN)
def sheen(n: Call) -> Outputs:
    code = f"sheen_surface({n.arguments('Color', 'Roughness')}, {n.normal()}, point.incoming)"
    return {"BSDF": Value(SHADER, code, lobes=Lobes.SHEEN)}


@node("BsdfToon", include="lobes", reads=("Color", "Size", "Smooth", "Normal"))
def toon(n: Call) -> Outputs:
    is_glossy = n.number(n.node.component == "GLOSSY")
    code = f"toon_surface({n.arguments('Color', 'Size', 'Smooth')}, {is_glossy}, {n.normal()})"
    return {"BSDF": Value(SHADER, code, lobes=Lobes.TOON)}
