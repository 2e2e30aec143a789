"""Follows each pixel's line of sight through the transparent layers."""

from typing import NamedTuple

from ...data.shot import Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import GBuffer
from .layers import Layer

_WORK_PER_RAY = 64


class RayStateMaps(NamedTuple):
    """The outputs of ``shaders/transparency/ray_state.glsl``. Only glass needs more than two."""

    blocked_map: Texture
    straight_share_map: Texture
    bent_share_map: Texture | None = None
    origin_map: Texture | None = None
    direction_map: Texture | None = None
    bent_map: Texture | None = None


class RayState(NamedTuple):
    """Each pixel's rays, after some layers."""

    maps: RayStateMaps
    front_depth: Texture  # of the first layer
    mask: drawing.Mask  # the pixels that look through any

    @property
    def is_bent(self) -> bool:
        return self.maps.bent_map is not None


def pass_through(
    device: drawing.Device, shot: Shot, layer: Layer, opaque: GBuffer, before: RayState | None
) -> RayState:
    colors = [
        device.targets.acquire(opaque.rect.size)
        for _ in RayStateMaps._fields[: None if shot.scene_has.glass else 2]
    ]
    front = before[1:] if before else (layer.gbuffer.maps.depth_map, layer.gbuffer.mask(shot.areas.shown))
    rays = RayState(RayStateMaps(*colors), *front)
    drawing.wipe(colors[:1])
    flags = ["GLASS"] * shot.scene_has.glass + ["FIRST"] * (before is None)
    flags += ["UNDER_WAY"] * (before is not None and before.is_bent)
    inputs = Inputs(
        layer.gbuffer.inputs, before.maps if before else None, transmittance_map=layer.transmittance,
        opaque_depth_map=opaque.maps.depth_map, shaded=shaded_pixels(shot),
        clear_film=shot.settings.film.transparent,
    )  # fmt: skip
    with device.stopwatch.timing("Transparency"):
        program = device.programs.get("transparency/ray_state.glsl", flags)
        device.fill(program, colors, inputs, mask=rays.mask, work=_WORK_PER_RAY)
    return rays


def shaded_pixels(shot: Shot) -> tuple[int, int, int, int]:
    """The first and the last pixel of the canvas that a bent ray may read."""
    x, y = shot.areas.canvas_offset
    return x, y, x + shot.areas.shown.width - 1, y + shot.areas.shown.height - 1
