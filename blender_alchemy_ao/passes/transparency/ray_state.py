"""Follows each pixel's straight line of sight through the transparent layers."""

from dataclasses import replace
from typing import NamedTuple

from ...data.shot import Shot
from ...data.view import Vector3
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import GBuffer, LayerBuffer


class RayStateMaps(NamedTuple):
    """The outputs of ``shaders/transparency/ray_state.glsl``. Only glass needs the last."""

    blocked_map: Texture
    share_map: Texture
    open_depth_map: Texture
    glass_share_map: Texture | None = None


class RayState(NamedTuple):
    """Each pixel's line of sight, after some layers."""

    maps: RayStateMaps
    front_depth: Texture  # of the first layer
    mask: drawing.Mask  # the pixels that look through any


class Glazing(NamedTuple):
    """What glass does to the line of sight."""

    refracts: bool  # rays take over there. Or else the line goes on, tinted
    medium: Vector3  # the absorption around the camera
    fog: Inputs | None

    @property
    def binding(self) -> Binding:
        """For ``shaders/transparency/shares.glsl``."""
        return Binding(Inputs(self.fog, medium=self.medium), ("FOG",) * bool(self.fog))


def pass_through(
    device: drawing.Device, shot: Shot, layer: LayerBuffer, glazing: Glazing, before: RayState | None
) -> RayState:
    layouts = ("RGBA32F", "RGBA32F", "R32F", *["RGBA32F"] * shot.scene_has.glass)
    colors = [device.targets.acquire(layer.rect.size, layout) for layout in layouts]
    front = before[1:] if before else (layer.maps.depth_map, layer.mask(shot.areas.canvas))
    rays = RayState(RayStateMaps(*colors), *front)
    drawing.wipe([rays.maps.blocked_map, *colors[2:]])
    flags = [*glazing.binding.flags, *["FIRST"] * (before is None)]
    flags += ["GLASS", "REFRACTS" if glazing.refracts else "SEES_THROUGH"] * shot.scene_has.glass
    film = shot.settings.film
    inputs = Inputs(
        layer.inputs, before.maps if before else None, glazing.binding.inputs, clear_film=film.transparent,
        film_roughness=film.glass_roughness,
    )  # fmt: skip
    device.fill(device.programs.get("transparency/ray_state.glsl", flags), colors, inputs, mask=rays.mask)
    return rays


def without_hidden(device: drawing.Device, shot: Shot, opaque: GBuffer, rays: RayState) -> GBuffer:
    """Masks out the surfaces that the line of sight does not reach, which need no light."""
    reached = device.targets.acquire(opaque.rect.size, textures.DEPTH)
    mask = drawing.Mask(reached, opaque.area(shot.areas.shown))
    device.fill_depth(
        device.programs.get("transparency/reached.glsl"), [], mask, Inputs(opaque.maps, rays.maps)
    )
    return replace(opaque, drawn=reached)
