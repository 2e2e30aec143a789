"""Lights the surfels: by the world and the lamps, and then by each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.scene import Lamp
from ...data.view import Vector3
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..lamps.source import lamp_flags, lamp_uniforms
from ..world.environment import Environment
from .field import Field
from .rows import SURFELS_PER_ROW, size_for

WORK_PER_RAY = 40
_RAYS = 8  # as in shaders/indirect/surfel_rays.glsl
_SMOOTHINGS = 3


class Sky(NamedTuple):
    """The world, as rays see it."""

    sky_map: Texture
    environment_map: Texture


class LitField(NamedTuple):
    field: Field
    sky: Sky
    radiance: Texture  # per surfel; one black texel without bounces or reflections
    bounces: bool

    def inputs(self, eye: Vector3) -> Inputs:
        """What a shader needs to trace rays from the points of a view."""
        return Inputs(
            self.field.maps, self.sky, radiance_map=self.radiance, bouncing=self.bounces,
            field_eye=np.subtract(eye, self.field.origin),
        )  # fmt: skip


class Lighting(NamedTuple):
    """All but the surfaces that the surfels' light depends on."""

    environment: Environment
    world_lights: bool
    lamps: tuple[Lamp, ...]
    bounces: int
    is_diffuse: bool  # or else only reflections show it


class _Rays(NamedTuple):
    start_map: Texture
    sky_light_map: Texture
    first_hit_map: Texture
    second_hit_map: Texture


def light_surfels(device: drawing.Device, field: Field, sky: Sky, lighting: Lighting) -> Texture:
    """The radiance that leaves each surfel. Leaving it is the last of the light's bounces."""
    work["bounce_builds"] += 1
    size, bounces = size_for(field.surfels, SURFELS_PER_ROW), lighting.bounces

    def run(file: str, targets: Sequence[Texture], inputs: Inputs, *flags: str, rays: int = 1) -> None:
        program = device.programs.get(f"indirect/{file}.glsl", flags)
        device.fill(program, targets, Inputs(field.maps, inputs), work=WORK_PER_RAY * rays)

    rays = _Rays(*(textures.create(size) for _ in _Rays._fields))
    run(
        "surfel_rays",
        rays,
        Inputs(sky, field.emitters, world_lights=lighting.world_lights),
        *field.aiming_flags,
        rays=_RAYS,
    )
    lamp_light = textures.create(size)
    drawing.wipe([lamp_light])
    # A surfel does not know its object, so it counts as one that is linked to no lamp.
    for lamp in (lamp for lamp in lighting.lamps if lamp.diffuse and 0 not in lamp.unlit_classes):
        casts_shadow = lamp.casts_shadow and 0 not in lamp.unblocking_classes
        device.fill(
            device.programs.get("indirect/surfel_lamp.glsl", [*lamp_flags(lamp), *field.flags]), [lamp_light],
            Inputs(field.maps, rays, lamp_uniforms(lamp, field.origin), casts_shadow=casts_shadow),
            blend=drawing.ADD, work=2 * WORK_PER_RAY,
        )  # fmt: skip

    # What the world and the emitters send stands in for the first gathering.
    gathered, radiance, spare = rays.sky_light_map, textures.create(size), textures.create(size)
    if bounces > 1:
        run(
            "bounce", [radiance], Inputs(gathered_map=gathered, lamp_light_map=lamp_light, emits=0), "REFLECT"
        )
        for remaining in reversed(range(bounces - 1)):
            inputs = Inputs(rays, radiance_map=radiance, lamp_light_map=lamp_light, emits=0)
            run("bounce", [spare], inputs, "GATHER", *["REFLECT"] * bool(remaining))
            radiance, spare = spare, radiance
        gathered = radiance

    # The last bounce left irradiance, to be smoothed over the surfaces.
    other = spare
    neighbours, farther = rays.first_hit_map, rays.second_hit_map
    run("neighbours", [neighbours], Inputs())
    for _ in range(_SMOOTHINGS):
        run("smooth", [other, farther], Inputs(gathered_map=gathered, neighbour_map=neighbours))
        gathered, other, neighbours, farther = other, gathered, farther, neighbours
    run("bounce", [other], Inputs(gathered_map=gathered, lamp_light_map=lamp_light, emits=1), "REFLECT")
    return other
