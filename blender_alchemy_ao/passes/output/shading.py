"""One output's value on each surface of a G-buffer: the lit picture, one of its parts, or a data pass."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...data.shot import Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.programs import Program
from ...device.textures import Texture
from ..geometry.depth_range import visible_depths
from ..geometry.gbuffer import GBuffer
from ..indirect.far_light import Gathered
from ..occlusion.stages import Stages, usual_stage
from ..world.environment import EnvironmentMaps
from .kinds import KINDS


class Light(NamedTuple):
    """What falls on each pixel of a G-buffer."""

    world: EnvironmentMaps
    direct: Texture
    occlusion: Stages
    far: Gathered | None


class Shading:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def program(self, shot: Shot, name: str, gbuffer: GBuffer, light: Light) -> tuple[Program, Inputs]:
        return (self._data if KINDS[name].quantity else self._lit)(shot, name, gbuffer, light)

    def picture(self, shot: Shot, name: str, gbuffer: GBuffer, light: Light, target: str) -> Texture:
        """The output in a target of its own, which keeps what it held where there is no surface."""
        picture = self._device.targets.get(target, gbuffer.rect.size)
        program, inputs = self.program(shot, name, gbuffer, light)
        self._device.fill(program, [picture], inputs, mask=gbuffer.mask(shot.rect))
        return picture

    def _lit(self, shot: Shot, name: str, gbuffer: GBuffer, light: Light) -> tuple[Program, Inputs]:
        settings, far, is_ambient = shot.settings, light.far, name.endswith(("AMBIENT", "INDIRECT"))
        occlusion, usual = (
            light.occlusion.get(stage) for stage in (KINDS[name].occlusion, usual_stage(settings))
        )
        if name == "INDIRECT" and not far:
            return self._data(shot, "ENVIRONMENT", gbuffer, light)  # which is black on every surface
        switches = {
            "OCCLUDED": occlusion,
            # These two guess at what the light from afar knows.
            "DIRECTIONAL": occlusion
            and settings.use_bent_normals
            and not (far and settings.use_world_shadows),
            "MULTI_BOUNCE": occlusion and settings.use_multi_bounce and not (far and settings.bounces),
            "COAT": shot.scene_has.coat,
            "FAR": far,
            "USUAL_APART": far and usual and usual is not occlusion,
            "REFLECTIONS": far and far.reflections,
        }
        flags = [flag for flag, on in switches.items() if on]
        return self._device.programs.get("output/lighting.glsl", flags), Inputs(
            gbuffer.inputs,
            light.world,
            occlusion.maps if occlusion else None,
            far.probes if far else None,
            usual_occlusion_map=usual and usual.textures[0],
            reflection_map=far and far.reflections,
            blocking=(settings.use_world_shadows, settings.use_world_shadows or settings.use_reflections),
            world_share=name != "INDIRECT",
            direct_map=self._device.black if is_ambient else light.direct,
            emitting=not is_ambient,
            occluded_from=shot.view.size[0] / 2 - shot.canvas.x if name == "SPLIT" else 0,
            tint=shot.settings.tint,
        )

    def _data(self, shot: Shot, name: str, gbuffer: GBuffer, light: Light) -> tuple[Program, Inputs]:
        source = gbuffer.maps.emission_map if name == "EMISSION" else light.direct
        quantity = KINDS[name].quantity
        if occlusion := light.occlusion.get(KINDS[name].occlusion):
            source = occlusion.textures[0]
        elif KINDS[name].occlusion:
            quantity = {"OCCLUSION": "OPEN", "BENT_NORMAL": "NORMAL"}.get(quantity, quantity)
        inputs = Inputs(
            gbuffer.inputs, light.world, scaling(shot, name), source_map=source, canvas_offset=(0, 0)
        )
        return self._device.programs.get("output/data.glsl", [quantity]), inputs


def scaling(shot: Shot, name: str) -> Inputs:
    """The debug views bring their quantity into 0..1."""
    limits: tuple[ArrayLike, ArrayLike] = (0.0, 1.0)
    if name == "NORMAL":
        limits = (-1.0, 1.0)
    elif name == "DEPTH":
        limits = visible_depths(shot.scene, shot.view) or limits
    elif name == "POSITION":
        limits = shot.scene.box[0], shot.scene.box[1]
    low, high = (np.broadcast_to(limit, 3) for limit in limits)
    scale = 1 / np.where(high - low > 1e-6 * np.abs(high), high - low, np.inf)
    film = shot.settings.film
    return Inputs(
        scale=scale, shift=-low * scale, mist=(film.mist_start, film.mist_depth, film.mist_exponent)
    )
