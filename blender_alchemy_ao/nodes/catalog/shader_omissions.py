"""What the shader nodes leave out, and the values at which Cycles' picture would show it."""

import bpy

from ..registry import Call, Condition, Omission

# Up to here, GGX with and without multiple scattering differ by less than the 4% that nodes are tested to.
_SMOOTH_GGX = 0.35
# Blender's default Edge Tint, which is tested against Cycles, is no darker than this.
_PALE_EDGE = 0.69


def _is_coloured(n: Call) -> bool:
    return n.highest("Color") > 0


def _is_rough(n: Call) -> bool:
    return n.highest("Roughness") > 0


def _is_visible(n: Call) -> bool:
    return "Alpha" not in n or n.highest("Alpha") > 0


def _has_metal(n: Call) -> bool:
    return _is_visible(n) and n.highest("Metallic") > 0


def _has_dielectric(n: Call) -> bool:
    return _is_visible(n) and n.lowest("Metallic") < 1


def _has_glass(n: Call) -> bool:
    return _has_dielectric(n) and n.highest("Transmission Weight") > 0


def _has_diffuse(n: Call) -> bool:
    return _has_dielectric(n) and n.lowest("Transmission Weight") < 1 and n.highest("Base Color") > 0


def _has_subsurface(n: Call) -> bool:
    spreads = n.highest("Subsurface Scale") > 0 and n.highest("Subsurface Radius") > 0
    return n.highest("Subsurface Weight") > 0 and _has_diffuse(n) and (spreads or n.highest("Thin Wall") > 0)


def _has_film(n: Call) -> bool:
    return n.highest("Thin Film Thickness") > 0 and not n.equals("Thin Film IOR", 1)


def _is_another_distribution(n: Call) -> bool:
    kind = n.node.distribution
    return kind != "MULTI_GGX" and n.highest("Roughness") > (_SMOOTH_GGX if kind == "GGX" else 0)


def _anisotropy(amount: str, rotation: str) -> Omission:
    return Omission(
        (amount, rotation, "Tangent"),
        f"ignores {amount}: highlights are round",
        lambda n: not n.equals(amount, 0) and _is_rough(n) and _is_visible(n),
    )


def _distribution(applies: Condition) -> Omission:
    return Omission(("distribution",), "ignores its Distribution: it is always Multiscatter GGX", applies)


def _thin_film(applies: Condition) -> Omission:
    return Omission(("Thin Film Thickness", "Thin Film IOR"), "ignores Thin Film", applies)


def _coat_normal(normal: str, weight: str) -> Omission:
    return Omission(
        (normal,),
        f"uses Normal in place of {normal}",
        lambda n: (
            n.highest(weight) > 0 and _is_visible(n) and n.origin(normal) not in (None, n.origin("Normal"))
        ),
    )


_ANISOTROPY = _anisotropy("Anisotropy", "Rotation")
_DISTRIBUTION = _distribution(_is_another_distribution)
_THIN_FILM = _thin_film(_has_film)

PRINCIPLED = (
    Omission(
        (
            "subsurface_method",
            *(f"Subsurface {s}" for s in ("Weight", "Radius", "Scale", "IOR", "Anisotropy")),
        ),
        "draws Subsurface as diffuse",
        _has_subsurface,
    ),
    Omission(
        ("Diffuse Roughness",),
        "ignores Diffuse Roughness",
        lambda n: n.highest("Diffuse Roughness") > 0 and _has_diffuse(n),
    ),
    _anisotropy("Anisotropic", "Anisotropic Rotation"),
    # A film lies on metal only from Blender 5.
    _thin_film(
        lambda n: _has_film(n) and (_has_dielectric(n) or (_has_metal(n) and bpy.app.version >= (5, 0, 0)))
    ),
    Omission(
        ("Transmission Dispersion Scale", "Transmission Dispersion Abbe Number"),
        "ignores Dispersion",
        lambda n: n.highest("Transmission Dispersion Scale") > 0 and _has_glass(n),
    ),
    Omission(
        ("Specular Tint",),
        "ignores Specular Tint on metal: its edges are white",
        lambda n: n.lowest("Specular Tint") < _PALE_EDGE and _has_metal(n),
    ),
    # The faint highlight of an opaque dielectric loses too little light to show.
    _distribution(lambda n: _is_another_distribution(n) and (_has_metal(n) or _has_glass(n))),
    _coat_normal("Coat Normal", "Coat Weight"),
)
SPECULAR = (_coat_normal("Clear Coat Normal", "Clear Coat"),)
DIFFUSE = (Omission(("Roughness",), "ignores Roughness", lambda n: _is_rough(n) and _is_coloured(n)),)
GLOSSY = (_ANISOTROPY, _DISTRIBUTION)
METALLIC = (
    *GLOSSY,
    _THIN_FILM,
    Omission(
        ("Edge Tint",),
        "ignores Edge Tint: its edges are white",
        lambda n: n.node.fresnel_type == "F82" and n.lowest("Edge Tint") < _PALE_EDGE,
    ),
)
GLASS = (*GLOSSY, _THIN_FILM)
REFRACTION = (
    Omission(
        ("distribution",),
        "ignores its Distribution: it is always GGX",
        lambda n: n.node.distribution != "GGX" and _is_rough(n),
    ),
)
SUBSURFACE = (
    Omission(
        ("Scale", "Radius", "IOR", "Roughness", "Anisotropy", "falloff"),
        "draws Subsurface Scattering as diffuse",
        lambda n: n.highest("Scale") > 0 and n.highest("Radius") > 0 and _is_coloured(n),
    ),
)
TRANSLUCENT = (Omission((), "draws Translucent as diffuse: no light passes through", _is_coloured),)
TOON = (Omission(("Size", "Smooth", "component"), "draws Toon as diffuse", _is_coloured),)
SHEEN = (Omission(("distribution",), "draws Sheen as diffuse", _is_coloured),)
HAIR = (
    Omission(
        ("Offset", "RoughnessU", "RoughnessV", "Tangent", "component"), "draws Hair as diffuse", _is_coloured
    ),
)
PRINCIPLED_HAIR = (
    Omission(
        (
            "model", "Aspect Ratio", "Roughness", "Radial Roughness", "Coat", "IOR", "Offset",
            "Random Roughness", "Random", "R lobe", "TT lobe", "TRT lobe", "parametrization", "Melanin",
            "Melanin Redness", "Tint", "Absorption Coefficient", "Random Color",
        ),
        "draws Principled Hair as diffuse, in the Color of Direct Coloring",
        lambda _n: True,
    ),
)  # fmt: skip
SHADER_TO_RGB = (
    Omission(
        (),
        "sees no light: Shader to RGB gives the shader's flat colour",
        lambda n: n["Shader"].constant is None and not n["Shader"].is_default,
        outputs=("Color",),
    ),
)
