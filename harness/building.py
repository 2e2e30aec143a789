"""Builds small scenes in the running ``bpy``."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bmesh
import bpy
import numpy as np
from mathutils import Vector

Point = Sequence[float]


def scene() -> Any:
    return bpy.context.scene


def reset(size: tuple[int, int] = (96, 72)) -> Any:
    """An empty scene."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    resize(size)
    return scene()


def resize(size: tuple[int, int]) -> None:
    render = scene().render
    render.resolution_x, render.resolution_y, render.resolution_percentage = *size, 100


def assign(target: Any, /, **values: Any) -> Any:
    for name, value in values.items():
        setattr(target, name, value)
    return target


def add(data: Any, location: Point = (0, 0, 0), material: Any = None, **values: Any) -> Any:
    obj = bpy.data.objects.new(data.name if data else "Empty", data)
    scene().collection.objects.link(obj)
    if material:
        data.materials.append(material)
    return assign(obj, location=location, **values)


def aim(obj: Any, target: Point) -> Any:
    obj.rotation_euler = (Vector(target) - obj.location).to_track_quat("-Z", "Y").to_euler()
    return obj


def camera(location: Point = (4, -5, 3.5), target: Point = (0, 0, 0.5), **values: Any) -> Any:
    scene().camera = aim(add(assign(bpy.data.cameras.new("Camera"), **values), location), target)
    return scene().camera


def lamp(kind: Any, location: Point, target: Point = (0, 0, 0), **values: Any) -> Any:
    return aim(add(assign(bpy.data.lights.new("Lamp", kind), **values), location), target)


def mesh(vertices: Any, faces: Any, name: str = "Mesh") -> Any:
    """A flat-shaded mesh whose faces all have the same number of corners."""
    faces = np.asarray(faces, np.int32)
    data: Any = bpy.data.meshes.new(name)
    data.vertices.add(len(vertices))
    data.loops.add(faces.size)
    data.polygons.add(len(faces))
    data.vertices.foreach_set("co", np.asarray(vertices, np.float32).reshape(-1))
    data.loops.foreach_set("vertex_index", faces.reshape(-1))
    data.polygons.foreach_set("loop_start", np.arange(0, faces.size, faces.shape[1], dtype=np.int32))
    data.update(calc_edges=True)
    data.shade_flat()
    return data


def _primitive(name: str, operator: Any, smooth: bool = False, **options: Any) -> Any:
    shape = bmesh.new()
    shape.loops.layers.uv.new("UVMap")
    operator(shape, calc_uvs=True, **options)
    data = bpy.data.meshes.new(name)
    shape.to_mesh(data)
    shape.free()
    if smooth:
        data.shade_smooth()
    return data


def plane(size: float = 20, location: Point = (0, 0, 0), **values: Any) -> Any:
    return add(
        _primitive("Plane", bmesh.ops.create_grid, x_segments=1, y_segments=1, size=size / 2),
        location,
        **values,
    )


def cube(size: float = 1, location: Point = (0, 0, 0.5), **values: Any) -> Any:
    return add(_primitive("Cube", bmesh.ops.create_cube, size=size), location, **values)


def ball(radius: float = 1, location: Point = (0, 0, 0), segments: int = 48, **values: Any) -> Any:
    options = {"u_segments": segments, "v_segments": segments // 2, "radius": radius}
    return add(_primitive("Ball", bmesh.ops.create_uvsphere, True, **options), location, **values)


def rod(radius: float, length: float, location: Point, **values: Any) -> Any:
    options: dict[str, Any] = {
        "segments": 12,
        "radius1": radius,
        "radius2": radius,
        "depth": length,
        "cap_ends": True,
    }
    return add(_primitive("Rod", bmesh.ops.create_cone, **options), location, **values)


def monkey(location: Point = (0, 0, 1), levels: int = 0, **values: Any) -> Any:
    obj = add(_primitive("Monkey", bmesh.ops.create_monkey, True), location, **values)
    if levels:
        assign(obj.modifiers.new("Subdivision", "SUBSURF"), levels=levels, render_levels=levels)
    return obj


def apply_modifiers(obj: Any) -> None:
    obj.data = bpy.data.meshes.new_from_object(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()))
    obj.modifiers.clear()


def terrain(side: int, size: float = 10) -> Any:
    """A smooth wavy sheet of 2 × side² triangles."""
    x, y = np.meshgrid(*[np.linspace(-size / 2, size / 2, side + 1)] * 2)
    first = (np.arange(side)[:, None] * (side + 1) + np.arange(side)).reshape(-1, 1)
    heights = 0.03 * size * np.sin(20 * x / size) * np.cos(17 * y / size)
    data = mesh(
        np.stack([x, y, heights], axis=-1).reshape(-1, 3), first + np.array([0, 1, side + 2, side + 1])
    )
    data.shade_smooth()
    return add(data)


def menger_sponge(level: int, size: float, location: Point, **values: Any) -> Any:
    solid = np.ones((1, 1, 1), bool)
    keep = (np.indices((3, 3, 3)) == 1).sum(axis=0) < 2
    for _ in range(level):
        solid = np.kron(solid, keep)
    quads = []
    for axis in range(3):
        steps = np.diff(np.pad(solid, 1).astype(int), axis=axis)
        square = np.roll(np.array([(0, 0, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1)]), axis, axis=1)
        for sign in (-1, 1):
            corners = np.argwhere(steps == sign) - 1 + np.eye(3, dtype=int)[axis]
            quads.append(corners[:, None] + square[::-sign])
    vertices, faces = np.unique(np.concatenate(quads).reshape(-1, 3), axis=0, return_inverse=True)
    return add(mesh((vertices / 3**level - 0.5) * size, faces.reshape(-1, 4), "Sponge"), location, **values)


def nodes_of(owner: Any) -> Any:
    if bpy.app.version < (5, 0, 0):
        owner.use_nodes = True
    return owner.node_tree


def node(tree: Any, kind: str, inputs: dict[Any, Any] | None = None, **values: Any) -> Any:
    """Add a node. An input is given by identifier or index, and takes a value or an output socket."""
    added = assign(
        tree.nodes.new(kind if kind.startswith(("Node", "Geometry", "Function")) else f"ShaderNode{kind}"),
        **values,
    )
    for key, value in (inputs or {}).items():
        feed(tree, next(s for index, s in enumerate(added.inputs) if key in (index, s.identifier)), value)
    return added


def feed(tree: Any, socket: Any, value: Any) -> None:
    if isinstance(value, bpy.types.NodeSocket):
        tree.links.new(value, socket)
    else:
        socket.default_value = (*value, 1) if socket.type == "RGBA" and len(value) == 3 else value


def show(owner: Any, shader: Any) -> None:
    """Connect a socket to a material's or world's output."""
    owner.node_tree.links.new(shader, owner.node_tree.get_output_node("ALL").inputs["Surface"])


def material(
    kind: str = "BsdfPrincipled", inputs: dict[Any, Any] | None = None, name: str = "Material"
) -> Any:
    made = bpy.data.materials.new(name)
    tree = nodes_of(made)
    tree.nodes.remove(tree.nodes["Principled BSDF"])
    show(made, node(tree, kind, inputs, name="Shader").outputs[0])
    return made


def matte(color: Point = (0.8, 0.8, 0.8)) -> Any:
    return material("BsdfDiffuse", {"Color": color})


def world(color: Point = (1, 1, 1), strength: float = 1) -> Any:
    scene().world = bpy.data.worlds.new("World")
    tree = nodes_of(scene().world)
    feed(tree, tree.nodes["Background"].inputs["Color"], color)
    tree.nodes["Background"].inputs["Strength"].default_value = strength
    return scene().world


def bundled_hdri(name: str) -> Path:
    folder = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
    return Path(folder) / f"{name}.exr"


def hdri(source: Any = "forest", strength: float = 1, turn: float = 0) -> Any:
    """Light the scene with a bundled HDRI, a file or an image. Returns the texture node."""
    tree = world(strength=strength).node_tree
    if not isinstance(source, bpy.types.Image):
        source = bpy.data.images.load(str(source if isinstance(source, Path) else bundled_hdri(source)))
    texture = node(tree, "TexEnvironment", image=source)
    texture.texture_mapping.rotation[2] = math.radians(turn)
    tree.links.new(texture.outputs["Color"], tree.nodes["Background"].inputs["Color"])
    return texture


def image(pixels: np.ndarray, *, is_float: bool = True, name: str = "Image", space: str | None = None) -> Any:
    """A packed image of RGBA pixels, bottom row first."""
    made: Any = bpy.data.images.new(name, pixels.shape[1], pixels.shape[0], alpha=True, float_buffer=is_float)
    if space:
        made.colorspace_settings.name = space
    made.pixels.foreach_set(np.asarray(pixels, np.float32).reshape(-1))
    made.pack()
    return made
