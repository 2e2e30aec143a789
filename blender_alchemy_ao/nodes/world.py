"""The world's tree, or the studio HDRI that a viewport shows in its place."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from typing import NamedTuple, Self

import bpy
from bpy.types import SpaceView3D, World

from ..data.scene import ImageTexture, RayVisibility, ShaderTree
from ..errors import RenderError
from .builder import Builder
from .compiler import compile_tree
from .context import TreeContext
from .image_files import scratch_image
from .image_pixels import pixels_of
from .images import from_pixels
from .plain import glowing_tree
from .values import FLOAT, SHADER, Value


def compile_world(world: "World | StudioLight | None", context: TreeContext) -> ShaderTree:
    if isinstance(world, StudioLight):
        return world.compile(context)
    if world is None:
        return glowing_tree("", (0, 0, 0))
    return compile_tree(
        world, Builder(f'World "{world.name}"', context, is_world=True), glowing_tree(world.name, world.color)
    )


def world_visibility(world: World | None) -> RayVisibility:
    # The switches belong to Cycles' add-on, which may be off.
    switches = getattr(world, "cycles_visibility", None)
    return RayVisibility(*(getattr(switches, ray, True) for ray in RayVisibility._fields))


class StudioLight(NamedTuple):
    path: str
    rotation: float
    strength: float
    opacity: float
    backdrop: tuple[float, ...]

    @classmethod
    def chosen_in(cls, space: SpaceView3D | None) -> Self | None:
        if space is None or space.shading.use_scene_world_render:
            return None
        shading, preferences = space.shading, bpy.context.preferences
        assert preferences is not None
        # The theme's colour is sRGB.
        backdrop = preferences.themes[0].view_3d.space.gradients.high_gradient
        return cls(
            shading.selected_studio_light.path, shading.studiolight_rotate_z, shading.studiolight_intensity,
            shading.studiolight_background_alpha, tuple(part**2.2 for part in backdrop[:]),
        )  # fmt: skip

    def compile(self, context: TreeContext) -> ShaderTree:
        builder = Builder("Studio light", context, is_world=True)
        builder.include("image")
        builder.include("vector")
        image = context.images.computed(self.path, self._load)
        builder.image_width = image.texture.width
        direction = (
            f"axis_rotation(vec3(0.0, 0.0, 1.0), {builder.data(FLOAT, self.rotation)}) * point.position"
        )
        sampler = builder.texture(image)
        sampling = f"{sampler}, FILTER_LINEAR, EXTENSION_PANORAMA, 0, false, whole_area({sampler})"
        texel = f"image_texel({sampling}, to_equirect({direction}))"
        light = builder.let("vec3", f"{texel}.rgb * {builder.data(FLOAT, self.strength)}")
        backdrop = builder.row((*self.backdrop, self.opacity))
        color = f"point.ray == CAMERA_RAY ? mix({backdrop}.rgb, {light}, {backdrop}.a) : {light}"
        return builder.finish("Studio light", Value(SHADER, f"emission_surface({color})"))

    def _load(self) -> ImageTexture:
        with scratch_image(self.path) as image:
            if image is None or not image.size[0]:
                raise RenderError(f'Cannot read the studio light "{self.path}"')
            return from_pixels(pixels_of(image))
