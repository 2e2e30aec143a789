"""Nodes that read the surface point, its object and its attributes."""

from collections.abc import Callable

import bpy
from bpy.types import Object

from ..registry import Call, Omission, Outputs, components, glsl_bool, node
from ..values import COLOR


def generated(n: Call) -> str:
    if n.builder.is_world:
        return "point.local_position" if n.builder.is_lamp else "point.position"
    n.builder.include("point")
    return f"generated_position(point, {n.builder.attribute('GENERATED')})"


def default_tangent(n: Call) -> str:
    n.builder.include("point")
    return f"unit_or(point.tangent, radial_tangent({generated(n)}, vec3(0.0, 0.0, 1.0), point.normal))"


def uv(n: Call, name: str = "") -> str:
    return f"vec3({n.builder.attribute('UV', name)}.xy, 0.0)"


def _of_instancer(n: Call, name: str) -> str:
    """Where an instance stands on its instancer."""
    return f"{n.builder.instance_attribute('PLACE', name)}.xyz"


def _color_outputs(value: str) -> Outputs:
    # A negative alpha marks a 2D vector, whose factor is its x.
    factor = f"{value}.a < 0.0 ? {value}.x : mean_of({value}.xyz)"
    return {"Color": f"{value}.rgb", "Vector": f"{value}.xyz", "Fac": factor, "Alpha": f"abs({value}.a)"}


@node("Value")
def value(n: Call) -> Outputs:
    return {"Value": n.number(n.node.outputs[0].default_value)}


@node("RGB")
def rgb(n: Call) -> Outputs:
    return {"Color": n.builder.data(COLOR, n.node.outputs[0].default_value)}


@node("TexCoord", include="point")
def texture_coordinate(n: Call) -> Outputs:
    other: Object | None = n.node.object
    in_world = n.builder.is_world
    return {
        "Generated": lambda: _of_instancer(n, "GENERATED") if n.node.from_instancer else generated(n),
        "Normal": "normal_to_object(point.normal)",
        "UV": lambda: _of_instancer(n, "UV") if n.node.from_instancer else uv(n),
        "Object": lambda: (
            n.builder.affine(other.matrix_world.inverted_safe(), "point.position")
            if other
            else "object_position(point)"
        ),
        "Camera": "to_camera(point.offset)",
        "Window": "window_position(point.offset)",
        "Reflection": "point.position" if in_world else "reflect(-point.incoming, point.normal)",
    }


@node("UVMap")
def uv_map(n: Call) -> Outputs:
    return {"UV": _of_instancer(n, "UV") if n.node.from_instancer else uv(n, n.node.uv_map)}


@node(
    "NewGeometry",
    include="point",
    omissions=(
        Omission(
            (), "gives zero for Parametric on hair", lambda _n: True, ("Parametric",), only_on_hair=True
        ),
    ),
)
def geometry(n: Call) -> Outputs:
    return {
        "Position": "point.position",
        "Normal": "point.normal",
        "Tangent": lambda: default_tangent(n),
        "True Normal": "point.true_normal",
        "Incoming": "point.incoming",
        "Backfacing": "point.backfacing",
        "Parametric": lambda: f"vec3({n.builder.attribute('CORNER_WEIGHTS')}.xy, 0.0)",
        "Pointiness": lambda: f"{n.builder.attribute('POINTINESS')}.x",
        "Random Per Island": lambda: f"{n.builder.attribute('ISLAND')}.x",
    }


@node("Wireframe", include="point")
def wireframe(n: Call) -> Outputs:
    weights = f"{n.builder.attribute('CORNER_WEIGHTS')}.xy"
    return {"Fac": f"wireframe(point, {weights}, {n['Size']}, {glsl_bool(n.node.use_pixel_size)})"}


@node("Tangent", include="point")
def tangent(n: Call) -> Outputs:
    if n.node.direction_type == "UV_MAP":
        return {
            "Tangent": f"tangent_to_world({n.builder.attribute('TANGENT', n.node.uv_map)}.xyz, point.normal)"
        }
    axis = n.vector({"X": (1, 0, 0), "Y": (0, -1, 0), "Z": (0, 0, 1)}[n.node.axis])
    return {"Tangent": f"radial_tangent({generated(n)}, {axis}, point.normal)"}


@node(
    "Attribute",
    approximation="Attributes on geometry-nodes instances need Blender 4.5, and give a warning before it",
    harmless=("LightIndex",),  # Blender marks a link invalid if it would carry a light's data to Cycles
)
def attribute(n: Call) -> Outputs:
    kind, name = n.node.attribute_type, n.node.attribute_name
    if kind == "VIEW_LAYER":
        return _color_outputs(n.builder.row(n.builder.context.layer_property(name)))
    code = (
        n.builder.attribute("NAMED", name) if kind == "GEOMETRY" else n.builder.instance_attribute(kind, name)
    )
    return _color_outputs(n.builder.let("vec4", code))


@node("VertexColor")
def color_attribute(n: Call) -> Outputs:
    return _color_outputs(n.builder.attribute("COLOR", n.node.layer_name))


@node("ObjectInfo", include="point")
def object_info(_n: Call) -> Outputs:
    return {
        "Location": "object_origin()",
        "Color": "object_column(COLOR_COLUMN).rgb",
        "Alpha": "object_column(COLOR_COLUMN).a",
        "Object Index": "object_column(INFO_COLUMN).y",
        "Material Index": "tree_pass_index()",
        "Random": "object_column(INFO_COLUMN).x",
    }


@node("HairInfo")
def hair_info(n: Call) -> Outputs:
    strand = n.builder.attribute("STRAND")
    parts = components(strand, "Intercept", "Length", "Thickness", "Random")
    return parts | {"Is Strand": f"float({strand}.y > 0.0)", "Tangent Normal": "point.true_normal"}


@node("ParticleInfo", include="hash")
def particle_info(n: Call) -> Outputs:
    def read(name: str, part: str) -> Callable[[], str]:
        return lambda: f"{n.builder.instance_attribute('PARTICLE', name)}.{part}"

    index = read("life", "x")
    return {
        "Index": index,
        "Random": lambda: f"float(jenkins(uvec4(uint({index()}), 0u, 0u, 0u), 2)) / 4294967295.0",
        "Age": read("life", "y"),
        "Lifetime": read("life", "z"),
        "Size": read("life", "w"),
        "Location": read("location", "xyz"),
        "Velocity": read("velocity", "xyz"),
        "Angular Velocity": read("angular_velocity", "xyz"),
    }


@node("PointInfo", include="point")
def point_info(n: Call) -> Outputs:
    def read(code: str) -> Callable[[], str]:
        return lambda: code.format(n.builder.attribute("SPHERE"))

    return {
        "Position": read("(object_linear() * {0}.xyz + object_origin()) * float({0}.w > 0.0)"),
        "Radius": read("length(object_linear() * vec3({0}.w)) / sqrt(3.0)"),
        "Random": lambda: f"{n.builder.attribute('SPHERE_RANDOM')}.x",
    }


@node("CameraData", include="point")
def camera_data(_n: Call) -> Outputs:
    return {
        "View Vector": "normalize(to_camera(point.offset))",
        "View Z Depth": "to_camera(point.offset).z",
        "View Distance": "length(point.offset)",
    }


@node("Fresnel", include="point")
def fresnel(n: Call) -> Outputs:
    return {"Fac": f"fresnel_at(point, {n.normal()}, {n['IOR']})"}


@node("LayerWeight", include="point")
def layer_weight(n: Call) -> Outputs:
    return {
        "Fresnel": f"fresnel_at(point, {n.normal()}, 1.0 / max(1.0 - {n['Blend']}, 1e-5))",
        "Facing": f"facing_at(point, {n.normal()}, {n['Blend']})",
    }


@node(
    "LightPath",
    approximation="The world lights all surfaces, and shows in rough ones, as a diffuse ray sees it. "
    "A diffuse or shadow ray counts as the first bounce, with a Transparent Depth of 1",
)
def light_path(_n: Call) -> Outputs:
    def of_kind(*kinds: str) -> str:
        return f"float({' || '.join(f'point.ray == {kind}_RAY' for kind in kinds)})"

    return {
        "Is Camera Ray": of_kind("CAMERA"),
        "Is Shadow Ray": of_kind("SHADOW"),
        "Is Diffuse Ray": of_kind("DIFFUSE"),
        "Is Glossy Ray": of_kind("GLOSSY", "TRANSMISSION"),
        "Is Singular Ray": "float(point.is_singular)",
        "Is Reflection Ray": of_kind("DIFFUSE", "GLOSSY"),
        "Is Transmission Ray": of_kind("TRANSMISSION"),
        "Is Volume Scatter Ray": "0.0",
        "Ray Length": "point.ray_length",
        "Ray Depth": f"float(point.depths.x + point.depths.y + point.diffuse_depth) + {of_kind('SHADOW')}",
        "Diffuse Depth": "float(point.diffuse_depth)",
        "Glossy Depth": "float(point.depths.x)",
        "Transmission Depth": "float(point.depths.y)",
        "Transparent Depth": "float(point.depths.z)",
        "Portal Depth": "0.0",
    }


def _falls_off(n: Call) -> bool:
    # The Cycles of 4.2 applies the falloff even to light from infinitely far away.
    is_spared = bpy.app.version >= (4, 5, 0) if n.builder.is_distant else n.builder.is_lamp
    return not (is_spared or n.equals("Strength", 0))


@node(
    "LightFalloff",
    omissions=(
        Omission((), "always falls off quadratically, but on a lamp", _falls_off, ("Linear", "Constant")),
        Omission((), "ignores Smooth, but on a lamp", lambda n: n.highest("Smooth") > 0 and _falls_off(n)),
    ),
)
def light_falloff(n: Call) -> Outputs:
    strength, smooth = n["Strength"], n["Smooth"]
    if not n.builder.is_lamp or n.builder.is_distant:
        return dict.fromkeys(("Quadratic", "Linear", "Constant"), strength)
    square = "squared(point.ray_length)"
    smoothed = f"{strength} * {square} / ({square} + max({smooth}, 1e-30))"
    return {
        "Quadratic": strength if smooth.number == 0 else smoothed,
        "Linear": f"{smoothed} * point.ray_length",
        "Constant": f"{smoothed} * {square}",
    }
