"""Math, Vector Math, Map Range and Clamp."""

from ..registry import Call, Condition, Outputs, components, node
from ..values import FLOAT, Value

# a, b and c are the node's inputs, in order. These work on floats and on vectors.
_SHARED = {
    "ADD": "{a} + {b}",
    "SUBTRACT": "{a} - {b}",
    "MULTIPLY": "{a} * {b}",
    "DIVIDE": "safe_divide({a}, {b})",
    "MULTIPLY_ADD": "{a} * {b} + {c}",
    "POWER": "safe_power({a}, {b})",
    "ABSOLUTE": "abs({a})",
    "SIGN": "sign({a})",
    "MINIMUM": "min({a}, {b})",
    "MAXIMUM": "max({a}, {b})",
    "ROUND": "floor({a} + 0.5)",
    "FLOOR": "floor({a})",
    "CEIL": "ceil({a})",
    "FRACT": "fract({a})",
    "FRACTION": "fract({a})",
    "MODULO": "({a} - {b} * trunc(safe_divide({a}, {b}))) * abs(sign({b}))",
    "WRAP": "{c} + floored_modulo({a} - {c}, {b} - {c})",
    "SNAP": "floor(safe_divide({a}, {b})) * {b}",
    "SINE": "sin({a})",
    "COSINE": "cos({a})",
    "TANGENT": "tan({a})",
}
MATH = _SHARED | {
    "LOGARITHM": "min({a}, {b}) > 0.0 ? safe_divide(log({a}), log({b})) : 0.0",
    "SQRT": "sqrt(max({a}, 0.0))",
    "INVERSE_SQRT": "{a} > 0.0 ? inversesqrt({a}) : 0.0",
    "EXPONENT": "exp({a})",
    "LESS_THAN": "float({a} < {b})",
    "GREATER_THAN": "float({a} > {b})",
    "COMPARE": "float(abs({a} - {b}) <= max({c}, 1.192e-7))",
    "SMOOTH_MIN": "smooth_minimum({a}, {b}, {c})",
    "SMOOTH_MAX": "-smooth_minimum(-{a}, -{b}, {c})",
    "TRUNC": "trunc({a})",
    "FLOORED_MODULO": "floored_modulo({a}, {b})",
    "PINGPONG": "abs(floored_modulo({a} - {b}, 2.0 * {b}) - {b})",
    "ARCSINE": "asin(clamp({a}, -1.0, 1.0))",
    "ARCCOSINE": "acos(clamp({a}, -1.0, 1.0))",
    "ARCTANGENT": "atan({a})",
    "ARCTAN2": "{a} == 0.0 && {b} == 0.0 ? 0.0 : atan({a}, {b})",
    "SINH": "sinh({a})",
    "COSH": "cosh({a})",
    "TANH": "tanh(clamp({a}, -20.0, 20.0))",
    "RADIANS": "radians({a})",
    "DEGREES": "degrees({a})",
}
VECTOR_MATH = _SHARED | {
    "CROSS_PRODUCT": "cross({a}, {b})",
    "PROJECT": "{b} * safe_divide(dot({a}, {b}), dot({b}, {b}))",
    "REFLECT": "reflect({a}, unit_or({b}, vec3(0.0)))",
    "REFRACT": "refract({a}, unit_or({b}, vec3(0.0)), {scale})",
    "FACEFORWARD": "faceforward({a}, {b}, {c})",
    "DOT_PRODUCT": "dot({a}, {b})",
    "DISTANCE": "distance({a}, {b})",
    "LENGTH": "length({a})",
    "SCALE": "{a} * {scale}",
    "NORMALIZE": "unit_or({a}, vec3(0.0))",
}
_INTERPOLATIONS = {
    "LINEAR": "{t}",
    "STEPPED": "stepped({t}, {steps})",
    "SMOOTHSTEP": "smoothstep(0.0, 1.0, {t})",
    "SMOOTHERSTEP": "smootherstep({t})",
}


def _operation(n: Call, table: dict[str, str], sockets: dict[str, str]) -> str | None:
    template = table.get(n.node.operation)
    return template and template.format(
        **{k: n[name] for k, name in sockets.items() if f"{{{k}}}" in template}
    )


def _times_zero(other: str) -> Condition:
    return lambda n: n.node.operation in ("MULTIPLY", "MULTIPLY_ADD") and n.equals(other, 0)


@node("Math", include="math", inert={"Value": _times_zero("Value_001"), "Value_001": _times_zero("Value")})
def math(n: Call) -> Outputs:
    code = _operation(n, MATH, {"a": "Value", "b": "Value_001", "c": "Value_002"})
    if code and n.node.operation == "MULTIPLY" and not n.node.use_clamp:
        # A known product lets a lamp's tree scale its strength.
        a, b = n["Value"].constant, n["Value_001"].constant
        return {"Value": Value(FLOAT, code, None if a is None or b is None else a * b)}
    return {"Value": f"clamp01({code})" if n.node.use_clamp else code} if code else {}


@node("VectorMath", include="math")
def vector_math(n: Call) -> Outputs:
    code = _operation(n, VECTOR_MATH, {"a": "Vector", "b": "Vector_001", "c": "Vector_002", "scale": "Scale"})
    return {"Vector": code, "Value": code} if code else {}


@node("MapRange", include="math")
def map_range(n: Call) -> Outputs:
    on_vectors = n.node.data_type == "FLOAT_VECTOR"
    names = ("From Min", "From Max", "To Min", "To Max", "Steps")
    sockets = (
        ("Vector", *(f"{name.replace(' ', '_')}_FLOAT3" for name in names))
        if on_vectors
        else ("Value", *names)
    )
    value, from_min, from_max, to_min, to_max, steps = (f"vec3({n[name]})" for name in sockets)
    kind = n.node.interpolation_type
    share = _INTERPOLATIONS[kind].format(
        t=f"safe_divide({value} - {from_min}, {from_max} - {from_min})", steps=steps
    )
    code = f"mix({to_min}, {to_max}, {share})"
    if n.node.clamp and kind in ("LINEAR", "STEPPED"):
        code = f"clamp({code}, min({to_min}, {to_max}), max({to_min}, {to_max}))"
    return {"Vector": code, "Result": f"{code}.x"}


@node("Clamp")
def clamp(n: Call) -> Outputs:
    low, high = n["Min"].code, n["Max"].code
    if n.node.clamp_type == "RANGE":
        low, high = f"min({low}, {high})", f"max({low}, {high})"
    return {"Result": f"min(max({n['Value']}, {low}), {high})"}


@node("SeparateXYZ")
def separate_xyz(n: Call) -> Outputs:
    return components(n["Vector"].code, "X", "Y", "Z")


@node("CombineXYZ")
def combine_xyz(n: Call) -> Outputs:
    return {"Vector": f"vec3({n.arguments('X', 'Y', 'Z')})"}
