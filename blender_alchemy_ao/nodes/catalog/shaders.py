"""The glossy, glass and simplest shaders, and their sums."""

from ...data.constants import DISTINCT_ROUGHNESS, MOST_STAGES
from ...data.scene import Dependence, Lobes
from ..registry import Call, Outputs, node, scaled_by
from ..values import SHADER, Value
from . import lobes
from . import shader_omissions as omitted

_FILM_INPUTS = ("Thin Film Thickness", "Thin Film IOR")
_GLASS_INPUTS = ("Color", "Roughness", "IOR", "Normal", *_FILM_INPUTS)
_GLOSSY_INPUTS = ("Roughness", "Anisotropy", "Rotation", "Normal", "Tangent")
_GLASS = "It casts no caustics: light that it turns aside is lost"
_SECOND_LOBE = Lobes.COAT | Lobes.COAT_NORMAL | Lobes.COAT_COLOR


@node("BsdfAnisotropic", "BsdfGlossy", reads=("Color", *_GLOSSY_INPUTS), omissions=omitted.GLOSSY)
def glossy(n: Call) -> Outputs:
    return _reflecting(n, f"specular_surface({n['Color']}, 0.0, {n['Roughness']}, {n.normal()})", "glossy")


@node(
    "BsdfMetallic",
    reads=("Base Color", "IOR", "Extinction", *_GLOSSY_INPUTS, *_FILM_INPUTS),
    approximation="Reflectance rises to white at the edge by Schlick's curve, for a Physical Conductor too",
    omissions=omitted.METALLIC,
)
def metallic(n: Call) -> Outputs:
    indices = n.arguments("IOR", "Extinction") if n.node.fresnel_type == "PHYSICAL_CONDUCTOR" else None
    facets = f"{n['Roughness']}, {n.normal()}"
    if not lobes.thin_film(n):
        color = f"conductor_reflectance({indices})" if indices else n["Base Color"].code
        return _reflecting(n, f"metal_surface({color}, {facets})", "principled")
    n.builder.include("thin_film")
    function, base = ("film_reflectance", indices) if indices else ("film_on_metal", n["Base Color"].code)
    color = f"{function}({lobes.film(n)}, {base}, {facets}, point.incoming)"
    return _reflecting(n, f"specular_surface({color}, 0.0, {facets})", "principled")


def _reflecting(n: Call, code: str, convention: str) -> Outputs:
    """`convention` says how the node's Anisotropy stretches the lobe."""
    if stretch := lobes.anisotropy(n, "Anisotropy"):
        n.builder.include("lobes")
        factor = f"{convention}_stretch({n['Anisotropy']})"
        code = f"stretched({code}, {factor}, {lobes.tangent(n)}, {n['Rotation']}, {n.normal()})"
    return {
        "BSDF": Value(
            SHADER,
            code,
            lobes=lobes.smoothness(n) | lobes.mirroring(n) | stretch,
            roughness=lobes.roughness_range(n),
        )
    }


@node("BsdfGlass", reads=_GLASS_INPUTS, approximation=_GLASS, omissions=omitted.GLASS)
@node("BsdfRefraction", reads=_GLASS_INPUTS, approximation=_GLASS, omissions=omitted.REFRACTION)
def glass(n: Call) -> Outputs:
    shared = f"{n.arguments('Color', 'Roughness', 'IOR')}, {n.normal()}"
    if n.node.bl_idname == "ShaderNodeBsdfRefraction":
        code = f"refracting_surface({shared})"
    elif lobes.thin_film(n):
        n.builder.include("thin_film")
        code = f"filmed_glass_surface({lobes.film(n)}, {n['Color']}, {shared}, point)"
    else:
        code = f"glass_surface({n['Color']}, {shared}, point)"
    found = lobes.smoothness(n) | Lobes.GLASS
    return {
        "BSDF": Value(
            SHADER,
            code,
            transparency=None,
            lobes=found,
            depends=lobes.film_depends(n),
            opacity_depends=n.depends,
        )
    }


@node(
    "VolumeAbsorption",
    reads=("Color", "Density"),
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
    approximation="Of specular lobes that differ in roughness, a point keeps two, or one under a coat",
    inert={"Shader": lambda n: n.lowest("Fac") >= 1, "Shader_001": lambda n: n.highest("Fac") <= 0},
)
def mix_shader(n: Call) -> Outputs:
    share, a, b = n["Fac"].number, n["Shader"], n["Shader_001"]
    transparency = a.transparency if a.transparency == b.transparency else None
    if share is not None and a.transparency is not None and b.transparency is not None:
        transparency = a.transparency + (b.transparency - a.transparency) * min(max(share, 0), 1)
    choice = n["Fac"].depends if transparency is None else Dependence.NONE
    return _joined(n, f"mixed_surfaces({n['Fac']}, {{}}, {{}})", f"clamp01({n['Fac']})", transparency, choice)


@node("AddShader")
def add_shader(n: Call) -> Outputs:
    is_opaque = n["Shader"].transparency == n["Shader_001"].transparency == 0
    return _joined(n, "added_surfaces({}, {})", "0.5", 0.0 if is_opaque else None)


def _joined(
    n: Call, template: str, share: str, transparency: float | None, choice: Dependence = Dependence.NONE
) -> Outputs:
    a, b = n["Shader"], n["Shader_001"]
    code, found = template.format(a, b), a.lobes | b.lobes
    ranges = [value.roughness for value in (a, b) if value.roughness]
    if len(ranges) == 2:
        n.builder.include("lobes")
        code = template.format(
            f"apart_from({a}, {b}, 1.0 - {share}, point)", f"apart_from({b}, {a}, {share}, point)"
        )
        is_mixed = "Fac" not in n or (n.highest("Fac") > 0 and n.lowest("Fac") < 1)
        if is_mixed and max(ranges[0][1] - ranges[1][0], ranges[1][1] - ranges[0][0]) > DISTINCT_ROUGHNESS:
            found |= _SECOND_LOBE
    return {
        "Shader": Value(
            SHADER, code, transparency=transparency, emits=a.emits or b.emits, lobes=found,
            roughness=(min(low for low, _ in ranges), max(high for _, high in ranges)) if ranges else None,
            opacity_depends=choice | a.opacity_depends | b.opacity_depends,
        )
    }  # fmt: skip


@node(
    "ShaderToRGB",
    include="shader_to_rgb",
    approximation="As in EEVEE, it sees lamps, their shadows and the open world, but no AO or bounced light. "
    "A material that has it bounces light as a diffuse one, and its emission lights nothing",
)
def shader_to_rgb(n: Call) -> Outputs:
    shader, builder = n["Shader"], n.builder

    def color() -> str:
        if builder.is_world or shader.is_default or shader.constant is not None:
            return f"flat_color({shader})"
        if builder.stages == MOST_STAGES:
            n.warn(f"sees no light: a material can have {MOST_STAGES} Shader to RGB nodes")
            return f"flat_color({shader})"
        builder.stages += 1
        builder.staged_lobes |= shader.lobes & (Lobes.RECORDED | Lobes.THIN_FILM | Lobes.COAT)
        return f"lit_color(point, {builder.stages - 1}, {shader})"

    return {"Color": color, "Alpha": f"1.0 - ({shader}).transparency"}
