"""One output's value at each point of a surface buffer: the lit picture, one of its parts, or a data pass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...data import outputs
from ...data.outputs import Output, Stored
from ...data.shot import Shot
from ...data.view import Rect
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.programs import Program
from ...device.textures import Texture
from ..geometry.depth_range import visible_depths
from ..geometry.surface_buffer import SurfaceBuffer, TracedImage
from ..indirect.probes import ProbeMaps
from ..occlusion.image import OcclusionImage
from ..occlusion.stages import Occlusion
from ..world.environment import EnvironmentMaps

# What stands for these where AO is not estimated.
_UNOCCLUDED = {
    Stored.OCCLUSION: Stored.ONE,
    Stored.CALIBRATED_OCCLUSION: Stored.ONE,
    Stored.BENT_NORMAL: Stored.NORMAL,
}


class Light(NamedTuple):
    """What falls on each pixel of a surface buffer."""

    world: EnvironmentMaps
    direct: Texture
    occlusion: Occlusion | None
    probes: ProbeMaps | None
    reflections: TracedImage | None = None

    def occlusion_for(self, output: Output) -> OcclusionImage | None:
        return self.occlusion[output.occlusion] if self.occlusion and output.occlusion else None


def shade(
    device: Device,
    shot: Shot,
    output: Output,
    surfaces: SurfaceBuffer,
    light: Light,
    window: Rect | None = None,
) -> Texture:
    """The output in a target of its own. It is undefined where there is no surface."""
    picture = device.targets.acquire(surfaces.rect.size)
    program, inputs = shading_program(device, shot, output, surfaces, light)
    device.fill(program, [picture], inputs, mask=surfaces.mask(window or shot.areas.shown))
    return picture


def shading_program(
    device: Device, shot: Shot, output: Output, surfaces: SurfaceBuffer, light: Light
) -> tuple[Program, Inputs]:
    if output is outputs.INDIRECT and not light.probes:
        return _stored(device, shot, Output(stored=Stored.ZERO), surfaces, light)
    return (_stored if output.stored else _lit)(device, shot, output, surfaces, light)


def _lit(
    device: Device, shot: Shot, output: Output, surfaces: SurfaceBuffer, light: Light
) -> tuple[Program, Inputs]:
    settings, probes = shot.settings, light.probes
    occlusion = light.occlusion_for(output)
    switches = {
        "OCCLUDED": occlusion,
        # These two guess at what the probes know.
        "DIRECTIONAL": occlusion
        and occlusion.directional
        and settings.use_bent_normals
        and not (probes and settings.use_world_shadows),
        "MULTI_BOUNCE": occlusion and settings.use_multi_bounce and not (probes and settings.bounces),
        "COAT": shot.scene_has.coat,
        "INDIRECT": probes,
        "REFLECTIONS": light.reflections,
    }
    flags = [*surfaces.flags, *(flag for flag, on in switches.items() if on)]
    return device.programs.get("shading/lighting.glsl", flags), Inputs(
        surfaces.inputs,
        light.world,
        occlusion.maps if occlusion else None,
        probes,
        light.reflections,
        world_share=output is not outputs.INDIRECT,
        direct_map=light.direct if output.needs_lamps else device.black,
        emitting=output.needs_lamps,
        occluded_from=shot.view.size[0] / 2 - surfaces.rect.x if output is outputs.SPLIT else 0,
        tint=settings.tint,
    )


def _stored(
    device: Device, shot: Shot, output: Output, surfaces: SurfaceBuffer, light: Light
) -> tuple[Program, Inputs]:
    assert output.stored is not None
    stored, source = output.stored, light.direct
    if stored is Stored.EMISSION:
        source = surfaces.maps.emission_map
    elif occlusion := light.occlusion_for(output):
        source = occlusion.textures[-1 if stored is Stored.BENT_NORMAL else 0]
    else:
        stored = _UNOCCLUDED.get(stored, stored)
    inputs = Inputs(
        surfaces.inputs, light.world, scaling(shot, output), source_map=source, canvas_offset=(0, 0)
    )
    return device.programs.get("shading/data.glsl", [*surfaces.flags, stored.name]), inputs


def scaling(shot: Shot, output: Output) -> Inputs:
    limits: tuple[ArrayLike, ArrayLike] = (0.0, 1.0)
    if output.normalized and output.stored is Stored.NORMAL:
        limits = (-1.0, 1.0)
    elif output.normalized and output.stored is Stored.DEPTH:
        limits = visible_depths(shot.scene, shot.view) or limits
    elif output.normalized:
        limits = shot.scene.box[0], shot.scene.box[1]
    low, high = (np.broadcast_to(limit, 3) for limit in limits)
    scale = 1 / np.where(high - low > 1e-6 * np.abs(high), high - low, np.inf)
    film = shot.settings.film
    return Inputs(
        scale=scale, shift=-low * scale, mist=(film.mist_start, film.mist_depth, film.mist_exponent)
    )
