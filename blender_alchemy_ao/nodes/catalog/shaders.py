"""Shader nodes, reduced to the G-buffer's parameters."""

from ...data.constants import ROUGHEST_TRACED
from ...data.scene import Dependence, Lobes
from ..registry import Call, Outputs, node, scaled_by
from ..values import SHADER, Value
from . import shader_omissions as omitted

_PRINCIPLED_FIELDS = {
    "Base Color": "base_color",
    "Metallic": "metallic",
    "Roughness": "roughness",
    "IOR": "ior",
    "Alpha": "alpha",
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
_DIFFUSE_INPUTS = ("Color", "Normal")
_GLASS_INPUTS = ("Color", "Roughness", "IOR", "Normal")
_GLASS = "It casts no caustics: light that it turns aside is lost"


@node(
    "BsdfPrincipled",
    include="principled",
    reads=(*_PRINCIPLED_FIELDS, "Normal"),
    approximation="Sheen adds diffuse colour, and transmission is as for Glass",
    omissions=omitted.PRINCIPLED,
    inert=scaled_by("Coat Weight", "Coat Roughness", "Coat IOR", "Coat Tint")
    | scaled_by("Sheen Weight", "Sheen Roughness", "Sheen Tint")
    | scaled_by("Emission Strength", "Emission Color")
    | scaled_by("Emission Color", "Emission Strength"),
)
def principled(n: Call) -> Outputs:
    code = f"principled_surface({_layers(n, _PRINCIPLED_FIELDS, 'Coat Normal')}, point)"
    lobes = (
        _if_weighted(n["Transmission Weight"], Lobes.GLASS)
        | _if_weighted(n["Coat Weight"], Lobes.COAT)
        | _smoothness(n)
    )
    alpha = None if Lobes.GLASS in lobes else n["Alpha"].number
    transparency = None if alpha is None else 1 - min(max(alpha, 0), 1)
    emits = n["Emission Strength"].number != 0 and n["Emission Color"].number != 0
    passing = n.depends if Lobes.GLASS in lobes else n["Alpha"].depends
    return {
        "BSDF": Value(
            SHADER, code, transparency=transparency, emits=emits, lobes=lobes, opacity_depends=passing
        )
    }


@node(
    "EeveeSpecular",
    include="principled",
    reads=(*_SPECULAR_FIELDS, "Transparency", "Normal"),
    omissions=omitted.SPECULAR,
)
def specular(n: Call) -> Outputs:
    inputs, clear = _layers(n, _SPECULAR_FIELDS, "Clear Coat Normal"), n["Transparency"]
    n.builder.statement(f"{inputs}.alpha = 1.0 - {clear}")
    return {
        "BSDF": Value(
            SHADER, f"specular_workflow_surface({inputs}, point.incoming)", transparency=clear.number,
            opacity_depends=clear.depends,
            emits=n["Emissive Color"].number != 0,
            lobes=_if_weighted(n["Clear Coat"], Lobes.COAT) | _smoothness(n),
        )
    }  # fmt: skip


def _layers(n: Call, fields: dict[str, str], coat_normal: str) -> str:
    inputs = n.builder.let("Principled", f"default_principled({n.normal()})")
    for socket, field in fields.items():
        if socket in n:
            n.builder.statement(f"{inputs}.{field} = {n[socket]}")
    for layer in ("COAT", "SHEEN"):
        weights = [n[socket].number for socket, field in fields.items() if field == layer.lower()]
        unused = n.builder.unused_layers
        unused[layer] = unused.get(layer, True) and all(weight == 0 for weight in weights)
    # The G-buffer has room for one shading normal.
    if n.origin(coat_normal):
        n.builder.statement(f"{inputs}.coat_bump = 1.0")
    else:
        n.builder.statement(f"{inputs}.coat_normal = point.normal")
    return inputs


def _if_weighted(weight: Value, lobe: Lobes) -> Lobes:
    return lobe if weight.number is None or weight.number > 0 else Lobes.NONE


def _smoothness(n: Call) -> Lobes:
    roughness = n["Roughness"].number
    return Lobes.SMOOTH if roughness is None or roughness < ROUGHEST_TRACED else Lobes.NONE


@node("BsdfDiffuse", reads=_DIFFUSE_INPUTS, omissions=omitted.DIFFUSE)
@node("SubsurfaceScattering", reads=_DIFFUSE_INPUTS, omissions=omitted.SUBSURFACE)
@node("BsdfTranslucent", reads=_DIFFUSE_INPUTS, omissions=omitted.TRANSLUCENT)
@node("BsdfToon", reads=_DIFFUSE_INPUTS, omissions=omitted.TOON)
@node("BsdfHair", reads=_DIFFUSE_INPUTS, omissions=omitted.HAIR)
@node("BsdfHairPrincipled", reads=_DIFFUSE_INPUTS, omissions=omitted.PRINCIPLED_HAIR)
def diffuse(n: Call) -> Outputs:
    return {n.node.outputs[0].identifier: f"diffuse_surface({n['Color']}, {n.normal()})"}


@node("BsdfSheen", reads=("Color", "Roughness", "Normal"), omissions=omitted.SHEEN)
def sheen(n: Call) -> Outputs:
    albedo = f"sheen_albedo({n['Roughness']}, {n.normal()}, point.incoming)"
    return {"BSDF": f"diffuse_surface({n['Color']} * {albedo}, {n.normal()})"}


@node("BsdfAnisotropic", "BsdfGlossy", reads=("Color", "Roughness", "Normal"), omissions=omitted.GLOSSY)
def glossy(n: Call) -> Outputs:
    return {
        "BSDF": Value(
            SHADER,
            f"specular_surface({n['Color']}, 0.0, {n['Roughness']}, {n.normal()})",
            lobes=_smoothness(n),
        )
    }


@node(
    "BsdfMetallic",
    reads=("Base Color", "IOR", "Extinction", "Roughness", "Normal"),
    approximation="Reflectance rises to white at the edge by Schlick's curve, for a Physical Conductor too",
    omissions=omitted.METALLIC,
)
def metallic(n: Call) -> Outputs:
    physical = n.node.fresnel_type == "PHYSICAL_CONDUCTOR"
    color = f"conductor_reflectance({n.arguments('IOR', 'Extinction')})" if physical else n["Base Color"].code
    return {
        "BSDF": Value(SHADER, f"metal_surface({color}, {n['Roughness']}, {n.normal()})", lobes=_smoothness(n))
    }


@node("BsdfGlass", reads=_GLASS_INPUTS, approximation=_GLASS, omissions=omitted.GLASS)
@node("BsdfRefraction", reads=_GLASS_INPUTS, approximation=_GLASS, omissions=omitted.REFRACTION)
def glass(n: Call) -> Outputs:
    shared = f"{n.arguments('Color', 'Roughness', 'IOR')}, {n.normal()}"
    reflects = n.node.bl_idname == "ShaderNodeBsdfGlass"
    code = f"glass_surface({n['Color']}, {shared}, point)" if reflects else f"refracting_surface({shared})"
    return {
        "BSDF": Value(
            SHADER, code, transparency=None, lobes=_smoothness(n) | Lobes.GLASS, opacity_depends=n.depends
        )
    }


@node(
    "VolumeAbsorption",
    reads=("Color", "Density"),
    approximation="Only in glass",
)
def absorption(n: Call) -> Outputs:
    return {"Volume": f"absorbing_surface({n.arguments('Color', 'Density')})"}


@node("Emission", "Background", reads=("Color", "Strength"), inert=scaled_by("Strength", "Color"))
def emission(n: Call) -> Outputs:
    color, strength = n["Color"], n["Strength"]
    constant = (
        None if color.constant is None or strength.constant is None else color.constant * strength.constant
    )
    return {
        n.node.outputs[0].identifier: Value(
            SHADER, f"emission_surface({color} * {strength})", constant, emits=True
        )
    }


@node("BsdfTransparent", reads=("Color",))
def transparent(n: Call) -> Outputs:
    color, code = n["Color"], f"transparent_surface({n['Color']})"
    if color.constant is None or color.constant.min() != color.constant.max():
        return {
            "BSDF": Value(SHADER, code, transparency=None, lobes=Lobes.TINT, opacity_depends=color.depends)
        }
    return {"BSDF": Value(SHADER, code, transparency=color.number)}


@node("Holdout")
def holdout(_n: Call) -> Outputs:
    return {"Holdout": "holdout_surface()"}


@node(
    "MixShader",
    inert={"Shader": lambda n: n.lowest("Fac") >= 1, "Shader_001": lambda n: n.highest("Fac") <= 0},
)
def mix_shader(n: Call) -> Outputs:
    share, a, b = n["Fac"].number, n["Shader"], n["Shader_001"]
    transparency = a.transparency if a.transparency == b.transparency else None
    if share is not None and a.transparency is not None and b.transparency is not None:
        transparency = a.transparency + (b.transparency - a.transparency) * min(max(share, 0), 1)
    choice = n["Fac"].depends if transparency is None else Dependence.NONE
    return _joined(f"mixed_surfaces({n['Fac']}, {a}, {b})", a, b, transparency, choice)


@node("AddShader")
def add_shader(n: Call) -> Outputs:
    a, b = n["Shader"], n["Shader_001"]
    return _joined(f"added_surfaces({a}, {b})", a, b, 0.0 if a.transparency == b.transparency == 0 else None)


def _joined(
    code: str, a: Value, b: Value, transparency: float | None, choice: Dependence = Dependence.NONE
) -> Outputs:
    return {
        "Shader": Value(
            SHADER,
            code,
            transparency=transparency,
            emits=a.emits or b.emits,
            lobes=a.lobes | b.lobes,
            opacity_depends=choice | a.opacity_depends | b.opacity_depends,
        )
    }


@node("ShaderToRGB", omissions=omitted.SHADER_TO_RGB)
def shader_to_rgb(n: Call) -> Outputs:
    shader = n.builder.let(SHADER, n["Shader"].code)
    return {
        "Color": f"{shader}.diffuse + {shader}.specular + {shader}.transmitted + {shader}.emission",
        "Alpha": f"1.0 - {shader}.transparency",
    }
