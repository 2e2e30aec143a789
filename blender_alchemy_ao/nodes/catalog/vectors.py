"""Nodes that move vectors and bend normals."""

from dataclasses import replace

from ..bumps import FILTER_WIDTH, bumped
from ..registry import Call, Outputs, node, scaled_by
from ..values import Spread

_MAPPINGS = {
    "POINT": "{turn} * ({vector} * {scale}) + {location}",
    "TEXTURE": "safe_divide(({vector} - {location}) * {turn}, {scale})",
    "VECTOR": "{turn} * ({vector} * {scale})",
    "NORMAL": "unit_or({turn} * safe_divide({vector}, {scale}), vec3(0.0))",
}
_AXES = {"X_AXIS": "vec3(1.0, 0.0, 0.0)", "Y_AXIS": "vec3(0.0, 1.0, 0.0)", "Z_AXIS": "vec3(0.0, 0.0, 1.0)"}
# A bump this weak tilts no normal past 45°, and one this low hardly does. It needs no lobes map.
_GENTLE_STRENGTH, _GENTLE_DISTANCE = 0.5, 0.002
# Into the world and out of it, for a point, a vector and a normal.
_TO_WORLD = {
    "OBJECT": {
        "POINT": "object_linear() * {} + object_origin()",
        "VECTOR": "object_linear() * {}",
        "NORMAL": "normal_to_world({})",
    },
    "CAMERA": {"POINT": "from_camera({}) + u_eye", "VECTOR": "from_camera({})", "NORMAL": "from_camera({})"},
}
_FROM_WORLD = {
    "OBJECT": {
        "POINT": "to_object({} - object_origin())",
        "VECTOR": "to_object({})",
        "NORMAL": "normal_to_object({})",
    },
    "CAMERA": {"POINT": "to_camera({} - u_eye)", "VECTOR": "to_camera({})", "NORMAL": "to_camera({})"},
}


def mapped(kind: str, vector: object, location: object, rotation: object, scale: object) -> str:
    return _MAPPINGS[kind].format(
        vector=vector, location=location, turn=f"euler_rotation({rotation})", scale=scale
    )


@node("Mapping", include="vector")
def mapping(n: Call) -> Outputs:
    return {"Vector": mapped(n.node.vector_type, n["Vector"], n["Location"], n["Rotation"], n["Scale"])}


@node("VectorRotate", include="vector")
def vector_rotate(n: Call) -> Outputs:
    kind = n.node.rotation_type
    if kind == "EULER_XYZ":
        turn = f"euler_rotation({n['Rotation']})"
    else:
        turn = f"axis_rotation({_AXES.get(kind) or n['Axis']}, {n['Angle']})"
    turn = f"transpose({turn})" if n.node.invert else turn
    return {"Vector": f"{turn} * ({n['Vector']} - {n['Center']}) + {n['Center']}"}


# Blender marks a link invalid if it would carry a light's space to Cycles.
@node("VectorTransform", include="point", harmless=("LightIndex",))
def vector_transform(n: Call) -> Outputs:
    code, kind = n["Vector"].code, n.node.vector_type
    if n.node.convert_from != n.node.convert_to:
        for table, space in ((_TO_WORLD, n.node.convert_from), (_FROM_WORLD, n.node.convert_to)):
            code = table[space][kind].format(f"({code})") if space in table else code
    return {"Vector": f"unit_or({code}, vec3(0.0))" if kind == "NORMAL" else code}


@node("Normal")
def normal(n: Call) -> Outputs:
    direction = f"unit_or({n.vector(n.node.outputs[0].default_value)}, vec3(0.0))"
    return {"Normal": direction, "Dot": f"dot({direction}, unit_or({n['Normal']}, vec3(0.0)))"}


@node(
    "NormalMap",
    include="normals",
    approximation="Its tangents are those from before any displacement",
    harmless=("base",),
    inert=scaled_by("Strength", "Color"),
)
def normal_map(n: Call) -> Outputs:
    space = n.node.space
    flips = (1, -1, -1) if space.startswith("BLENDER") else (1, 1, 1)
    if space == "TANGENT" and getattr(n.node, "convention", "") == "DIRECTX":
        flips = (1, -1, 1)
    vector = f"(2.0 * {n['Color']} - 1.0) * {n.vector(flips)}"
    if space == "TANGENT":
        tangent = n.builder.attribute("TANGENT", n.node.uv_map)
        return {"Normal": f"tangent_space_normal(point, {tangent}, {vector}, {n['Strength']})"}
    vector = f"normal_to_world({vector})" if space.endswith("OBJECT") else vector
    return {"Normal": f"replaced_normal(point, {vector}, {n['Strength']})"}


@node(
    "Bump",
    approximation="The slope is taken between neighbouring pixels. Finer ones, down to the Filter Width, "
    "make the surface rougher and darker",
    inert=scaled_by("Strength", "Height", "Distance"),
)
def bump(n: Call) -> Outputs:
    height = f"{n['Height']} * {n['Distance']} * {n.number(-1 if n.node.invert else 1)}"
    width = n["Filter Width"] if "Filter Width" in n else n.number(FILTER_WIDTH)
    is_steep = n.highest("Strength") > _GENTLE_STRENGTH and n.highest("Distance") > _GENTLE_DISTANCE
    normal = bumped(n.builder, n.normal(), height, n["Strength"], width, may_be_steep=is_steep)
    spreads = [spread for spread in (normal.spread, n.spread()) if spread]
    both = Spread(" + ".join(s.variance for s in spreads), any(s.may_be_steep for s in spreads))
    return {"Normal": replace(normal, spread=both)}


@node("Displacement", include="point", inert=scaled_by("Scale", "Height"))
def displacement(n: Call) -> Outputs:
    direction = n.normal()
    if n.node.space == "OBJECT":
        direction = f"(object_linear() * normal_to_object({direction}))"
    return {"Displacement": f"{direction} * ({n['Height']} - {n['Midlevel']}) * {n['Scale']}"}


@node("VectorDisplacement", include="point", inert=scaled_by("Scale", "Vector"))
def vector_displacement(n: Call) -> Outputs:
    offset = n.builder.let("vec3", f"({n['Vector']} - {n['Midlevel']}) * {n['Scale']}")
    if n.node.space == "TANGENT" and n.builder.moves_vertices:
        n.builder.include("normals")
        offset = (
            f"from_tangent_space(normal_to_object(point.normal), {n.builder.attribute('TANGENT')}, {offset})"
        )
    elif n.node.space == "TANGENT":
        # A bump sees only the part along the normal.
        offset = f"normal_to_object(point.normal) * {offset}.y"
    return {"Displacement": offset if n.node.space == "WORLD" else f"object_linear() * ({offset})"}
