"""What the shader nodes leave out, and the values at which Cycles' picture would show it."""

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


def _is_another_distribution(n: Call) -> bool:
    kind = n.node.distribution
    return kind != "MULTI_GGX" and n.highest("Roughness") > (_SMOOTH_GGX if kind == "GGX" else 0)


def _distribution(applies: Condition) -> Omission:
    return Omission(("distribution",), "ignores its Distribution: it is always Multiscatter GGX", applies)


_DISTRIBUTION = _distribution(_is_another_distribution)

PRINCIPLED = (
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
)
GLOSSY = (_DISTRIBUTION,)
METALLIC = (
    _DISTRIBUTION,
    Omission(
        ("Edge Tint",),
        "ignores Edge Tint: its edges are white",
        lambda n: n.node.fresnel_type == "F82" and n.lowest("Edge Tint") < _PALE_EDGE,
    ),
)
GLASS = (
    _DISTRIBUTION,
    Omission(
        ("Anisotropy", "Rotation", "Tangent"),
        "ignores Anisotropy",
        lambda n: not n.equals("Anisotropy", 0) and _is_rough(n),
    ),
)
REFRACTION = (
    Omission(
        ("distribution",),
        "ignores its Distribution: it is always GGX",
        lambda n: n.node.distribution != "GGX" and _is_rough(n),
    ),
)
SHEEN = (
    Omission(
        ("distribution",),
        "ignores its Distribution: it is always Microfiber",
        lambda n: n.node.distribution != "MICROFIBER" and _is_coloured(n),
    ),
)
PRINCIPLED_HAIR = (
    Omission(
        ("Aspect Ratio",),
        "draws the Huang model with Chiang's lobes, on round strands",
        lambda n: n.node.model == "HUANG",
    ),
)
