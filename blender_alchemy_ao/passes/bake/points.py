"""Fills a surface buffer from a bake's texels. Each sends a ray at its surface, and is shaded as a hit."""

from dataclasses import replace
from typing import NamedTuple

from ...data.shot import Sample
from ...data.view import Rect
from ...device.drawing import Device, Mask
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer, StageLight
from ..rays.hit_shading import PathMaps
from ..rays.ray_scene import HitImage, RayScene
from ..world.environment import EnvironmentMaps
from .texels import Texels
from .triangles import TriangleMaps

_WORK_PER_RAY = 200


class LitLobes(NamedTuple):
    """What is kept of the materials."""

    keeps_diffuse: bool
    keeps_glossy: bool
    keeps_emission: bool
    is_white: bool  # the diffuse colour is left out, as for a light map


def find_points(
    device: Device,
    sample: Sample,
    scene: RayScene,
    triangles: TriangleMaps,
    texels: Texels,
    texel_map: Texture,
    rect: Rect,
    light: StageLight | None = None,
) -> tuple[PointBuffer, Texture]:
    """And the hit map."""
    size, whole = rect.size, rect.at_origin
    paths = PathMaps.acquire(device, size)
    hit_map, weights = device.targets.acquire(size), device.targets.acquire(size, "R32F")
    shared = Inputs(scene.trees.inputs, sample.view.uniforms, sample.camera_inputs)
    inputs = Inputs(shared, triangles, texel_map=texel_map, texel_size=texels.is_image / min(texels.size))
    program = device.programs.get("bake/find_hits.glsl", scene.trees.flags)
    device.fill(program, [*paths, hit_map, weights], inputs, mask=Mask(area=whole), work=_WORK_PER_RAY)
    inputs = Inputs(
        shared, segment_map=device.black, bounces=(0, 0), from_above=True, is_image=texels.is_image
    )
    shaded = scene.shade(
        HitImage(Binding(Inputs(paths)), hit_map, weights, rect, whole), sample.view.eye, inputs, light
    )
    return replace(shaded.points, has_islands=True), hit_map


def with_lobes(device: Device, points: PointBuffer, lobes: LitLobes, world: EnvironmentMaps) -> PointBuffer:
    surface, material, emission = (
        device.targets.acquire(points.rect.size, layout) for layout in ("RGBA32UI", "RGBA32UI", "RGBA32F")
    )
    inputs = Inputs(points.inputs, world, lobes)
    device.fill(
        device.programs.get("bake/lobes.glsl"),
        [surface, material, emission],
        inputs,
        mask=points.mask(points.rect),
    )
    return replace(
        points, maps=points.maps._replace(surface_map=surface, material_map=material, emission_map=emission)
    )
