"""Follows each pixel's line of sight through the transparent layers."""

from typing import NamedTuple

from ...data.shot import Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from .layers import Layer

_WORK_PER_RAY = 64


class SightMaps(NamedTuple):
    """In the order of the outputs of ``shaders/transparency/sight.glsl``. Only glass needs more than two."""

    blocked_map: Texture
    straight_share_map: Texture
    bent_share_map: Texture | None = None
    origin_map: Texture | None = None
    direction_map: Texture | None = None
    bent_map: Texture | None = None


class Sight(NamedTuple):
    """The lines of sight, after some layers."""

    maps: SightMaps
    front: GBuffer  # the first layer, of which only the depth lasts
    mask: drawing.Mask  # the pixels that look through any

    @property
    def is_bent(self) -> bool:
        return self.maps.bent_map is not None


class SightPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def through(self, layer: Layer, opaque: GBuffer, before: Sight | None) -> Sight:
        shot, targets = layer.sample.shot, self._device.targets
        fields = SightMaps._fields[: None if shot.scene_has.glass else 2]
        # The shares are used up before the next layer. The rest is read while its successor is drawn.
        names = [name if "share" in name else f"{name} {layer.number % 2}" for name in fields]
        colors = [targets.get(name, opaque.rect.size) for name in names]
        front = before.front if before else layer.gbuffer
        sight = Sight(SightMaps(*colors), front, front.mask(shot.rect))
        if layer.number < 2:
            drawing.wipe(colors[:1])
        flags = ["GLASS"] * shot.scene_has.glass + ["FIRST"] * (before is None)
        flags += ["UNDER_WAY"] * (before is not None and before.is_bent)
        inputs = Inputs(
            layer.gbuffer.inputs, before.maps if before else None, passage_map=layer.passage,
            opaque_depth_map=opaque.maps.depth_map, shaded=shaded_pixels(shot),
            clear_film=shot.settings.film.transparent,
        )  # fmt: skip
        with self._device.stopwatch.timing("Transparency"):
            program = self._device.programs.get("transparency/sight.glsl", flags)
            self._device.fill(program, colors, inputs, mask=sight.mask, work=_WORK_PER_RAY)
        return sight


def shaded_pixels(shot: Shot) -> tuple[int, int, int, int]:
    """The first and the last pixel of the canvas that a bent ray may read."""
    x, y = shot.canvas_offset
    return x, y, x + shot.rect.width - 1, y + shot.rect.height - 1
