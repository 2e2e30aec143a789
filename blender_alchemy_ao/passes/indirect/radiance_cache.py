"""The radiance cache: the light that leaves each surfel, from the world, the lamps and other surfels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import SURFEL_RAYS, SURFEL_ROW_BITS
from ...data.scene import Lamp
from ...data.view import EyeUniforms, Vector3
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture, size_for_list
from ..lamps.source import lamp_flags, lamp_uniforms
from ..world.environment import Environment
from .cascades import VoxelScene

WORK_PER_RAY = 40
_SMOOTHINGS = 3


class Sky(NamedTuple):
    """The world, as rays see it."""

    sky_map: Texture
    environment_map: Texture


class RadianceCache(NamedTuple):
    voxels: VoxelScene
    sky: Sky
    radiance: Texture  # per surfel; one black texel without bounces or reflections
    bounces: bool
    glass: Binding  # for ``shaders/indirect/through_glass.glsl``

    @property
    def bytes(self) -> int:
        return self.voxels.bytes + 16 * self.voxels.surfels

    def inputs(self, eye: Vector3) -> Inputs:
        """What a shader needs to trace rays from the points of a view."""
        return Inputs(
            self.voxels.maps, self.sky, self.glass.inputs, radiance_map=self.radiance, bouncing=self.bounces,
            cache_eye=np.subtract(eye, self.voxels.origin),
        )  # fmt: skip


class Lighting(NamedTuple):
    """All but the surfaces that the surfels' light depends on."""

    environment: Environment
    world_lights: bool
    lamps: tuple[Lamp, ...]
    bounces: int
    is_diffuse: bool  # or else only reflections show it
    through_glass: bool
    refractive_caustics: bool


class _Rays(NamedTuple):
    start_map: Texture
    sky_light_map: Texture
    first_hit_map: Texture
    second_hit_map: Texture


def light_surfels(
    device: drawing.Device, voxels: VoxelScene, sky: Sky, lighting: Lighting, glass: Binding
) -> Texture:
    """The radiance that leaves each surfel. That reflection counts as a bounce: with none, it only emits."""
    work["bounce_builds"] += 1
    size, bounces = size_for_list(voxels.surfels, SURFEL_ROW_BITS), lighting.bounces

    def run(file: str, targets: Sequence[Texture], inputs: Inputs, *flags: str, rays: int = 1) -> None:
        program = device.programs.get(f"indirect/{file}.glsl", flags)
        device.fill(program, targets, Inputs(voxels.maps, inputs), work=WORK_PER_RAY * rays)

    if not bounces:
        dark, emitted = textures.create(size), textures.create(size)
        drawing.wipe([dark])
        run("surfel_bounce", [emitted], Inputs(gathered_map=dark, lamp_light_map=dark, emits=1), "REFLECT")
        return emitted

    query = Inputs(glass.inputs, EyeUniforms.at(voxels.origin))
    rays = _Rays(*(textures.create(size) for _ in _Rays._fields))
    run(
        "surfel_rays",
        rays,
        Inputs(sky, voxels.emitters, query, world_lights=lighting.world_lights),
        *glass.flags,
        *voxels.light_sampling_flags,
        rays=SURFEL_RAYS,
    )
    lamp_light = textures.create(size)
    drawing.wipe([lamp_light])
    flags = (*voxels.flags, *glass.flags)
    # A surfel does not know its object, so it counts as one that is linked to no lamp.
    for lamp in (lamp for lamp in lighting.lamps if lamp.diffuse and 0 not in lamp.unlit_classes):
        casts_shadow = lamp.casts_shadow and 0 not in lamp.unblocking_classes
        device.fill(
            device.programs.get("indirect/surfel_lamp.glsl", [*lamp_flags(lamp), *flags]),
            [lamp_light],
            Inputs(voxels.maps, rays, query, lamp_uniforms(lamp, voxels.origin), casts_shadow=casts_shadow),
            blend=drawing.ADD, work=2 * WORK_PER_RAY,
        )  # fmt: skip

    # What the world and the emitters send stands in for the first gathering.
    gathered, radiance, spare = rays.sky_light_map, textures.create(size), textures.create(size)
    if bounces > 1:
        run(
            "surfel_bounce",
            [radiance],
            Inputs(gathered_map=gathered, lamp_light_map=lamp_light, emits=0),
            "REFLECT",
        )
        for remaining in reversed(range(bounces - 1)):
            inputs = Inputs(rays, radiance_map=radiance, lamp_light_map=lamp_light, emits=0)
            run("surfel_bounce", [spare], inputs, "GATHER", *["REFLECT"] * bool(remaining))
            radiance, spare = spare, radiance
        gathered = radiance

    # The last bounce left irradiance, which is smoothed along the surfaces and then reflected.
    other = spare
    neighbours, farther = rays.first_hit_map, rays.second_hit_map
    run("surfel_neighbours", [neighbours], Inputs())
    for _ in range(_SMOOTHINGS):
        run("surfel_smooth", [other, farther], Inputs(gathered_map=gathered, neighbour_map=neighbours))
        gathered, other, neighbours, farther = other, gathered, farther, neighbours
    run(
        "surfel_bounce", [other], Inputs(gathered_map=gathered, lamp_light_map=lamp_light, emits=1), "REFLECT"
    )
    return other
