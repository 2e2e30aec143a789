"""Mix, and the nodes that adjust or take apart a colour."""

from ..color_space import luminance_weights
from ..registry import Call, Condition, Outputs, components, node, scaled_by

# The blend of a with b at factor t.
BLENDS = {
    "MIX": "mix({a}, {b}, {t})",
    "DARKEN": "mix({a}, min({a}, {b}), {t})",
    "MULTIPLY": "mix({a}, {a} * {b}, {t})",
    "BURN": "blend_burn({a}, {b}, {t})",
    "LIGHTEN": "mix({a}, max({a}, {b}), {t})",
    "SCREEN": "1.0 - (1.0 - {t} * {b}) * (1.0 - {a})",
    "DODGE": "blend_dodge({a}, {b}, {t})",
    "ADD": "{a} + {t} * {b}",
    "OVERLAY": "mix({a}, blend_overlay({a}, {b}), {t})",
    "SOFT_LIGHT": "mix({a}, {a} * ({a} + 2.0 * {b} * (1.0 - {a})), {t})",
    "LINEAR_LIGHT": "{a} + {t} * (2.0 * {b} - 1.0)",
    "DIFFERENCE": "mix({a}, abs({a} - {b}), {t})",
    "EXCLUSION": "max(mix({a}, {a} + {b} - 2.0 * {a} * {b}, {t}), 0.0)",
    "SUBTRACT": "{a} - {t} * {b}",
    "DIVIDE": "mix({a}, safe_divide({a}, {b}), {t} * abs(sign({b})))",
    "HUE": "mix({a}, blend_hue({a}, {b}, 0.0), {t})",
    "SATURATION": "blend_saturation({a}, {b}, {t})",
    "COLOR": "mix({a}, blend_hue({a}, {b}, 1.0), {t})",
    "VALUE": "blend_value({a}, {b}, {t})",
}
_TO_MODEL = {"RGB": "vec3", "HSV": "rgb_to_hsv", "HSL": "rgb_to_hsl"}
_FROM_MODEL = {"RGB": "vec3", "HSV": "hsv_to_rgb", "HSL": "hsl_to_rgb"}


def _clamped(code: object, on: bool) -> str:
    return f"clamp({code}, 0.0, 1.0)" if on else str(code)


def _vector_factor(n: Call) -> str:
    return "Factor_Vector" if n.node.factor_mode == "NON_UNIFORM" else "Factor_Float"


_MIX_INERT: dict[str, Condition] = {
    "A_Float": lambda n: n.equals("Factor_Float", 1),
    "A_Vector": lambda n: n.equals(_vector_factor(n), 1),
    "A_Color": lambda n: n.equals("Factor_Float", 1) and n.node.blend_type == "MIX",
    "B_Vector": lambda n: n.equals(_vector_factor(n), 0),
    **scaled_by("Factor_Float", "B_Float", "B_Color"),
}


@node("Mix", include="color", harmless=("A_Rotation", "B_Rotation"), inert=_MIX_INERT)
def mix(n: Call) -> Outputs:
    kind = {"FLOAT": "Float", "VECTOR": "Vector", "RGBA": "Color"}.get(n.node.data_type)
    if kind is None:
        return {}
    factor = _clamped(n[_vector_factor(n) if kind == "Vector" else "Factor_Float"], n.node.clamp_factor)
    code = BLENDS[n.node.blend_type if kind == "Color" else "MIX"].format(
        a=n[f"A_{kind}"], b=n[f"B_{kind}"], t=factor
    )
    return {f"Result_{kind}": _clamped(code, kind == "Color" and n.node.clamp_result)}


@node(
    "MixRGB",
    include="color",
    harmless=("use_alpha",),  # Cycles ignores it too
    inert={
        "Color1": lambda n: n.lowest("Fac") >= 1 and n.node.blend_type == "MIX",
        "Color2": lambda n: n.highest("Fac") <= 0,
    },
)
def legacy_mix(n: Call) -> Outputs:
    code = BLENDS[n.node.blend_type].format(a=n["Color1"], b=n["Color2"], t=_clamped(n["Fac"], True))
    return {"Color": _clamped(code, n.node.use_clamp)}


@node("SeparateColor", "SeparateRGB", "SeparateHSV", include="color")
def separate_color(n: Call) -> Outputs:
    model = getattr(n.node, "mode", n.node.bl_idname[-3:])
    parts = n.builder.let("vec3", f"{_TO_MODEL[model]}({n[n.node.inputs[0].identifier]})")
    return components(parts, *(socket.identifier for socket in n.node.outputs))


@node("CombineColor", "CombineRGB", "CombineHSV", include="color")
def combine_color(n: Call) -> Outputs:
    model = getattr(n.node, "mode", n.node.bl_idname[-3:])
    parts = n.arguments(*(socket.identifier for socket in n.node.inputs))
    return {n.node.outputs[0].identifier: f"{_FROM_MODEL[model]}(vec3({parts}))"}


@node("HueSaturation", include="color")
def hue_saturation(n: Call) -> Outputs:
    return {"Color": f"shifted_hue({n.arguments('Color', 'Hue', 'Saturation', 'Value', 'Fac')})"}


@node("BrightContrast")
def brightness_contrast(n: Call) -> Outputs:
    return {"Color": f"max({n['Color']} + {n['Bright']} + {n['Contrast']} * ({n['Color']} - 0.5), 0.0)"}


@node("Gamma", include="color")
def gamma(n: Call) -> Outputs:
    return {"Color": f"with_gamma({n.arguments('Color', 'Gamma')})"}


@node("Invert")
def invert(n: Call) -> Outputs:
    return {"Color": f"mix({n['Color']}, 1.0 - {n['Color']}, {n['Fac']})"}


@node("RGBToBW")
def rgb_to_bw(n: Call) -> Outputs:
    return {"Val": f"dot({n['Color']}, {n.vector(luminance_weights())})"}
