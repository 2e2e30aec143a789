"""The Principled BSDF, and EEVEE's Specular BSDF, which has some of its layers."""

import bpy

from ...data.scene import Lobes
from ..registry import Call, Outputs, node, scaled_by
from ..values import SHADER, Value
from . import lobes
from . import shader_omissions as omitted
from .lobes import if_positive

_PRINCIPLED_FIELDS = {
    "Base Color": "base_color",
    "Metallic": "metallic",
    "Roughness": "roughness",
    "IOR": "ior",
    "Alpha": "alpha",
    "Diffuse Roughness": "diffuse_roughness",
    "Subsurface Weight": "subsurface",
    "Anisotropic": "anisotropy",
    "Anisotropic Rotation": "rotation",
    "Specular IOR Level": "specular_level",
    "Specular Tint": "specular_tint",
    "Transmission Weight": "transmission",
    "Thin Wall": "thin_wall",
    "Coat Weight": "coat",
    "Coat Roughness": "coat_roughness",
    "Coat IOR": "coat_ior",
    "Coat Tint": "coat_tint",
    "Sheen Weight": "sheen",
    "Sheen Roughness": "sheen_roughness",
    "Sheen Tint": "sheen_tint",
    "Emission Color": "emission_color",
    "Emission Strength": "emission_strength",
}
_SPECULAR_FIELDS = {
    "Base Color": "base_color",
    "Specular": "specular_tint",
    "Roughness": "roughness",
    "Emissive Color": "emission_color",
    "Clear Coat": "coat",
    "Clear Coat Roughness": "coat_roughness",
}
_SUBSURFACE = ("Subsurface Radius", "Subsurface Scale", "Subsurface IOR")
_FILM_LIES_ON_METAL = bpy.app.version >= (5, 0, 0)


@node(
    "BsdfPrincipled",
    include="principled",
    reads=(
        *_PRINCIPLED_FIELDS, *_SUBSURFACE, "Thin Film Thickness", "Thin Film IOR", "Normal", "Coat Normal",
        "Tangent",
    ),
    approximation="Transmission is as for Glass, and subsurface as for Subsurface Scattering",
    omissions=omitted.PRINCIPLED,
    harmless=("Subsurface Anisotropy",),
    inert=scaled_by("Coat Weight", "Coat Roughness", "Coat IOR", "Coat Tint", "Coat Normal")
    | scaled_by("Sheen Weight", "Sheen Roughness", "Sheen Tint")
    | scaled_by("Subsurface Weight", *_SUBSURFACE)
    | scaled_by("Anisotropic", "Anisotropic Rotation", "Tangent")
    | scaled_by("Emission Strength", "Emission Color")
    | scaled_by("Emission Color", "Emission Strength"),
)  # fmt: skip
def principled(n: Call) -> Outputs:
    inputs = _layers(n, _PRINCIPLED_FIELDS, "Coat Normal")
    found = _principled_lobes(n)
    is_skin = n.node.subsurface_method == "RANDOM_WALK_SKIN"
    others = {
        "multiscatter": float(lobes.DIFFUSE_MULTISCATTERS),
        "subsurface_radius": lobes.subsurface_radius(
            n["Subsurface Radius"], n["Subsurface Scale"], n.node.subsurface_method
        ),
        "skin_ior": n["Subsurface IOR"] if is_skin else 0.0,
        "tangent": lobes.tangent(n) if Lobes.ANISOTROPY in found else n["Tangent"],
        "film": lobes.film(n),
        "film_on_metal": float(_FILM_LIES_ON_METAL),
    }
    for field, code in others.items():
        n.builder.statement(f"{inputs}.{field} = {code}")
    alpha = None if Lobes.GLASS in found else n["Alpha"].number
    return {
        "BSDF": Value(
            SHADER, f"principled_surface({inputs}, point)",
            transparency=None if alpha is None else 1 - min(max(alpha, 0), 1),
            emits=n["Emission Strength"].number != 0 and n["Emission Color"].number != 0,
            lobes=found, depends=lobes.film_depends(n), roughness=lobes.roughness_range(n),
            opacity_depends=n.depends if Lobes.GLASS in found else n["Alpha"].depends,
        )
    }  # fmt: skip


def _principled_lobes(n: Call) -> Lobes:
    found = if_positive(n, Lobes.GLASS, "Transmission Weight") | _coat(n, "Coat Weight", "Coat Normal")
    found |= lobes.smoothness(n) | lobes.thin_film(n) | lobes.anisotropy(n, "Anisotropic")
    found |= if_positive(n, Lobes.SHEEN, "Sheen Weight", "Sheen Tint")
    if n.lowest("Metallic") > 0.5:
        found |= lobes.mirroring(n)
    if n.lowest("Metallic") < 1 and n.lowest("Transmission Weight") < 1:
        found |= if_positive(n, Lobes.ROUGH_DIFFUSE, "Diffuse Roughness")
        found |= if_positive(n, Lobes.TRANSLUCENT, "Subsurface Weight", "Thin Wall")
        if n.lowest("Thin Wall") < 1:
            found |= if_positive(
                n, Lobes.SUBSURFACE, "Subsurface Weight", "Subsurface Scale", "Subsurface Radius"
            )
    return found


@node(
    "EeveeSpecular",
    include="principled",
    reads=(*_SPECULAR_FIELDS, "Transparency", "Normal", "Clear Coat Normal"),
)
def specular(n: Call) -> Outputs:
    inputs, clear = _layers(n, _SPECULAR_FIELDS, "Clear Coat Normal"), n["Transparency"]
    n.builder.statement(f"{inputs}.alpha = 1.0 - {clear}")
    return {
        "BSDF": Value(
            SHADER, f"specular_workflow_surface({inputs}, point.incoming)", transparency=clear.number,
            opacity_depends=clear.depends, emits=n["Emissive Color"].number != 0,
            lobes=_coat(n, "Clear Coat", "Clear Coat Normal") | lobes.smoothness(n),
            roughness=lobes.roughness_range(n),
        )
    }  # fmt: skip


def _layers(n: Call, fields: dict[str, str], coat_normal: str) -> str:
    inputs = n.builder.let("Principled", f"default_principled({n.normal()})")
    for socket, field in fields.items():
        if socket in n:
            n.builder.statement(f"{inputs}.{field} = {n[socket]}")
    n.builder.statement(f"{inputs}.coat_normal = {n.normal(coat_normal)}")
    if n.origin(coat_normal):
        n.builder.statement(f"{inputs}.coat_bump = 1.0")
        if n.builder.corrects_bumps:
            n.builder.include("normals")
            n.builder.statement(f"{inputs}.coat_normal = reflecting_outward(point, {inputs}.coat_normal)")
    return inputs


def _coat(n: Call, weight: str, normal: str) -> Lobes:
    """It needs a record only for a third normal: the surface map has the smooth and the shading one."""
    has_own = n.origin(normal) not in (None, n.origin("Normal"))
    return if_positive(n, Lobes.COAT | Lobes.COAT_NORMAL if has_own else Lobes.COAT, weight)
