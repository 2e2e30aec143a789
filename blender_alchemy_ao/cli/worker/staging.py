"""Gives a scene what it lacks for a picture, and the looks that the command offers."""

import math
from collections.abc import Iterable
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Material, Object, Scene, World
from mathutils import Color, Matrix

from ...scene import extent
from ...studio import world
from ...studio.handles import add_node, add_object, assign, feed, node_of, settings_of, tree_of
from ..errors import InputError, UsageError
from . import framing, scene_reset

_DEFAULT_HDRI = "forest.exr"
_CLAY = (0.6, 0.58, 0.55, 1.0)


def choose_scene(name: str) -> None:
    if name not in bpy.data.scenes:
        raise _lacks("scene", name, (scene.name for scene in bpy.data.scenes))
    assert bpy.context.window is not None
    bpy.context.window.scene = bpy.data.scenes[name]


def choose_camera(scene: Scene, name: str) -> None:
    cameras = [obj for obj in scene.objects if obj.type == "CAMERA"]
    # An importer may name the object after its node, and only the data after the camera.
    named = [obj for obj in cameras if obj.name == name] or [
        o for o in cameras if o.data and o.data.name == name
    ]
    if not named:
        raise _lacks("camera", name, (obj.name for obj in cameras))
    framing.look_through(scene, named[0])


def _lacks(what: str, name: str, choices: Iterable[str]) -> InputError:
    return InputError(f'has no {what} "{name}"; it has {", ".join(choices) or "none"}')


def carry(scene: Scene, objects: Iterable[Object]) -> Object:
    """A new parent for those that have none. Moving it leaves their own animation whole."""
    roots = [obj for obj in objects if obj.parent is None]
    carrier = add_object(scene, "Carrier", None)
    for obj in roots:
        obj.parent = carrier
    return carrier


def complete(scene: Scene, *, orbits: bool = False) -> None:
    if scene.world is None:
        use_hdri(scene, world.bundled_hdri(_DEFAULT_HDRI))
    if scene.camera is None:
        scene.camera = next((obj for obj in scene.objects if obj.type == "CAMERA"), None)
    if scene.camera is None:
        box = subject_box()
        framing.frame_box(scene, box, orbits)
        fit_radius(scene, box)


def fit_radius(scene: Scene, box: np.ndarray) -> None:
    if not settings_of(scene).is_property_set("radius"):
        settings_of(scene).radius = extent.fitted_radius(box)


def show_what_renders(scene: Scene) -> None:
    """For what is measured or changed in the viewport's depsgraph."""
    for obj in scene.objects:
        obj.hide_viewport = obj.hide_render and obj.type != "CAMERA"
    for collection in bpy.data.collections:
        collection.hide_viewport = collection.hide_render


def subject_box() -> np.ndarray:
    box = extent.subject_box(bpy.context.evaluated_depsgraph_get())
    if box is None:
        raise InputError("has no surface to show")
    return box


def use_hdri(scene: Scene, path: Path) -> None:
    image = scene_reset.hdri(path)
    if not image.size[0]:
        raise UsageError(f"the HDRI {path} is not a readable image")
    scene.world = world.hdri_world(image)


def show_color_behind(world: World, code: str) -> None:
    """The camera sees the colour, and all else the world as it was."""
    color = Color([part / 255 for part in bytes.fromhex(code[1:])]).from_srgb_to_scene_linear()
    is_plain = bpy.app.version < (5, 0, 0) and not world.use_nodes
    tree = tree_of(world)
    if is_plain:
        feed(tree, node_of(tree, "BACKGROUND").inputs["Color"], (*world.color[:], 1))
    outputs = [node for node in tree.nodes if node.type == "OUTPUT_WORLD"]
    for output in outputs or [add_node(tree, "ShaderNodeOutputWorld")]:
        is_seen = add_node(tree, "ShaderNodeLightPath").outputs["Is Camera Ray"]
        backdrop = add_node(tree, "ShaderNodeBackground", {"Color": (*color[:], 1)})
        mix = add_node(tree, "ShaderNodeMixShader", {0: is_seen, 2: backdrop.outputs[0]})
        for link in output.inputs["Surface"].links or ():
            feed(tree, mix.inputs[1], link.from_socket)
        feed(tree, output.inputs["Surface"], mix.outputs[0])


def plain_material(name: str, color: tuple[float, ...]) -> Material:
    material = bpy.data.materials.new(name)
    tree = tree_of(material)
    inputs = node_of(tree, "BSDF_PRINCIPLED").inputs
    feed(tree, inputs["Base Color"], color)
    feed(tree, inputs["Roughness"], 0.6)
    return material


def use_clay(scene: Scene, color: tuple[float, ...] = _CLAY) -> None:
    clay = plain_material("Clay", color)
    for view_layer in scene.view_layers:
        view_layer.material_override = clay


def copy_camera(scene: Scene) -> Object:
    """Looks through a twin that has no parent, constraint or animation."""
    assert scene.camera is not None
    matrix = scene.camera.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world.copy()
    camera = add_object(scene, "Turntable", scene.camera.data)
    camera.matrix_world = matrix
    framing.look_through(scene, camera)
    return camera


def use_panorama(scene: Scene, *, from_inside: bool) -> None:
    """A level camera that follows the scene's, and keeps its heading. Or else it stands amid the subject."""
    source, data = scene.camera, bpy.data.cameras.new("Panorama")
    assert source is not None
    matrix = source.evaluated_get(bpy.context.evaluated_depsgraph_get()).matrix_world
    assign(data, type="PANO", panorama_type="EQUIRECTANGULAR")
    assign(data, **{name: getattr(source.data, name) for name in ("clip_start", "clip_end")})
    camera = add_object(scene, "Panorama", data)
    camera.rotation_euler = (math.pi / 2, 0, math.atan2(matrix[1][0], matrix[0][0]))
    if from_inside:
        camera.location = subject_box().mean(axis=0).tolist()
    else:
        assign(camera.constraints.new("COPY_LOCATION"), target=source)
    framing.look_through(scene, camera)
    height = max(scene.render.resolution_x * scene.render.resolution_percentage // 200, 4)
    assign(scene.render, resolution_x=2 * height, resolution_y=height, resolution_percentage=100)
    assign(scene.render, pixel_aspect_x=1, pixel_aspect_y=1, use_border=False)


class Turntable:
    """Carries a copy of the camera once around the subject's vertical axis."""

    def __init__(self, scene: Scene, steps: int) -> None:
        self._steps = steps
        self._pivot = Matrix.Translation(subject_box().mean(axis=0).tolist())
        self._camera = copy_camera(scene)
        self._start = self._camera.matrix_world.copy()

    def turn_to(self, step: int) -> None:
        turn = Matrix.Rotation(math.tau * step / self._steps, 4, "Z")
        self._camera.matrix_world = self._pivot @ turn @ self._pivot.inverted() @ self._start
