"""Builds a check's scene, and renders it."""

import math
import tempfile
from pathlib import Path

import bmesh
import bpy
import numpy as np
from bpy.types import Material, Object

from .. import ENGINE_ID
from ..studio.handles import add_node, add_object, assign, feed, node_of, scene_of, settings_of, tree_of

Point = tuple[float, float, float]
_PIXELS, _WIDTH = 64, 4.0


class CheckScene:
    """An even white sky, and a camera that looks straight down on the square from −2 to 2."""

    def __init__(self, **settings: object) -> None:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        self.scene = scene = scene_of(bpy.context)
        assign(
            scene.render,
            engine=ENGINE_ID,
            resolution_x=_PIXELS,
            resolution_y=_PIXELS,
            resolution_percentage=100,
        )
        assign(scene.render.image_settings, file_format="OPEN_EXR", color_mode="RGBA", color_depth="32")
        assign(settings_of(scene), **settings)
        scene.world = bpy.data.worlds.new("World")
        self.sky(1)
        scene.camera = add_object(scene, "Camera", bpy.data.cameras.new("Camera"))
        assign(scene.camera, location=(0, 0, 10))
        assign(scene.camera.data, type="ORTHO", ortho_scale=_WIDTH)

    def sky(self, brightness: float) -> None:
        assert self.scene.world is not None
        tree = tree_of(self.scene.world)
        feed(tree, node_of(tree, "BACKGROUND").inputs["Color"], (*[brightness] * 3, 1))

    def material(self, kind: str = "BsdfDiffuse", output: str = "Surface", /, **inputs: object) -> Material:
        material = bpy.data.materials.new(kind)
        tree = tree_of(material)
        named = {name.replace("_", " "): value for name, value in inputs.items()}
        shader = add_node(tree, f"ShaderNode{kind}", named, name="Shader")
        tree.links.clear()
        feed(tree, node_of(tree, "OUTPUT_MATERIAL").inputs[output], shader.outputs[0])
        return material

    def matte(self, albedo: float = 1) -> Material:
        return self.material(Color=(albedo, albedo, albedo, 1))

    def plane(
        self, material: Material, size: float = 200, location: Point = (0, 0, 0), **values: object
    ) -> Object:
        shape = bmesh.new()
        bmesh.ops.create_grid(shape, x_segments=1, y_segments=1, size=size / 2)
        return self._add(shape, material, location=location, **values)

    def ball(self, material: Material, radius: float = 1.5, **values: object) -> Object:
        shape = bmesh.new()
        bmesh.ops.create_uvsphere(shape, u_segments=48, v_segments=24, radius=radius)
        for face in shape.faces:
            face.smooth = True
        return self._add(shape, material, **values)

    def groove(self, material: Material) -> None:
        """Two planes that meet at a right angle, along the Y axis."""
        for side in (-1, 1):
            self.plane(material, rotation_euler=(0, side * math.pi / 4, 0))

    def lamp(self, kind: str, energy: float, location: Point, tilt: float = 0, **values: object) -> Object:
        lamp = add_object(self.scene, kind, bpy.data.lights.new(kind, "POINT"))
        assign(lamp, location=location, rotation_euler=(0, tilt, 0))
        assign(lamp.data, type=kind)
        assign(lamp.data, energy=energy, **values)
        return lamp

    def _add(self, shape: bmesh.types.BMesh, material: Material, **values: object) -> Object:
        mesh = bpy.data.meshes.new("Mesh")
        shape.to_mesh(mesh)
        shape.free()
        mesh.materials.append(material)
        obj = add_object(self.scene, "Mesh", mesh)
        assign(obj, **values)
        return obj

    def seen(self, x: float = 0, reach: float = 0.1, channel: int = 0) -> float:
        """The picture's mean over a small square around (x, 0). NaN if any pixel at all is not finite."""
        bpy.ops.render.render()
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder) / "check.exr")
            next(image for image in bpy.data.images if image.type == "RENDER_RESULT").save_render(path)
            image = bpy.data.images.load(path)
            pixels = np.empty((_PIXELS, _PIXELS, 4), np.float32)
            image.pixels.foreach_get(pixels.reshape(-1))  # type: ignore[attr-defined]
            bpy.data.images.remove(image)
        centres = ((np.arange(_PIXELS) + 0.5) / _PIXELS - 0.5) * _WIDTH
        square = pixels[np.abs(centres) < reach][:, np.abs(centres - x) < reach, channel]
        return float(square.mean()) if np.isfinite(pixels).all() else math.nan
