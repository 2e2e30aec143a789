"""Transmittance maps: the shadows of glass and even partial alpha, which dim and tint a lamp's light."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...counters import work
from ...data.constants import SHADOW_RAY
from ...data.scene import Lamp, SceneData
from ...data.settings import FrameSettings
from ...data.traits import traits_of
from ...data.view import Vector3, View, enclosing_box
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.depth_range import distances_to
from ..geometry.scene_drawing import DrawKind, Geometry, Selection
from .shadow_layout import blockers_of, shadow_views, with_casters
from .shadows import ShadowMap, draw_casters, within_budget

_MEMORY_BUDGET = 64 << 20  # for the depths, and as much again for the tints
_TRANSMITTERS = DrawKind("lamps/transmittance_map.glsl", SHADOW_RAY, shades=False, only_blended=True)


class TransmittanceMap(NamedTuple):
    """Whatever lies behind the nearest such surface gets the tint of all of them."""

    nearest: ShadowMap
    tint: Texture

    def inputs(self, lamp: Lamp, eye: Vector3) -> Inputs:
        return Inputs(self.nearest.inputs(lamp, eye), transmittance_map=self.tint)


class _Sums(NamedTuple):
    optical_depth_map: Texture
    deflection_map: Texture


class TransmittancePass:
    def __init__(self, device: drawing.Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._maps: dict[Hashable, TransmittanceMap] = {}

    @property
    def bytes(self) -> int:
        return sum(8 * item.tint.width * item.tint.height for item in self._maps.values())

    def prepare(
        self, lamps: Sequence[Lamp], camera: View, settings: FrameSettings
    ) -> list[TransmittanceMap | None]:
        scene = self._geometry.scene
        transmitters = traits_of(scene).transmitters
        if not (transmitters and lamps):
            self._maps = {}
            return [None] * len(lamps)
        transmitting = with_casters(scene, lambda batch_key: not transmitters.isdisjoint(batch_key.materials))
        scenes = [blockers_of(lamp, transmitting) for lamp in lamps]
        plans = within_budget(
            [shadow_views(lamp, own, camera) for lamp, own in zip(lamps, scenes, strict=True)],
            [settings.shadow_resolution // 2] * len(lamps),
            _MEMORY_BUDGET,
        )
        # Glass that lies behind an opaque surface must not count for it.
        opaque = [blockers_of(lamp, scene) if traits_of(scene).glass else None for lamp in lamps]
        angles = [
            _angle_of(lamp, own) if plan else 0 for lamp, own, plan in zip(lamps, scenes, plans, strict=True)
        ]
        keys = [
            (plan, angle, (other or own).caster_signature)
            for plan, angle, own, other in zip(plans, angles, scenes, opaque, strict=True)
        ]
        self._maps = {key: self._maps[key] for key in keys if key in self._maps}
        for key, own, other in zip(keys, scenes, opaque, strict=True):
            if key[0] and key not in self._maps:
                self._maps[key] = self._draw(*key[:2], own, other)
        return [self._maps.get(key) for key in keys]

    def _draw(
        self, views: tuple[View, ...], lamp_angle: float, scene: SceneData, opaque: SceneData | None
    ) -> TransmittanceMap:
        work["shadow_maps"] += 1
        size = views[0].size[0]
        depth, tint = (
            textures.create((size * len(views), size), layout) for layout in (textures.DEPTH, "RGBA8")
        )
        drawing.wipe([], depth)
        for layer, view in enumerate(views):
            area = (layer * size, 0, size, size)
            target = drawing.Framebuffer([], depth, area)
            self._geometry.draw(target, _TRANSMITTERS, view, Inputs(), [], Selection(scene.casters))
            inputs = Inputs(self._sums(view, scene, opaque), left=area[0], lamp_angle=lamp_angle)
            program = self._device.programs.get("lamps/transmittance_resolve.glsl")
            self._device.fill(program, [tint], inputs, mask=drawing.Mask(area=area))
        nearest = float(distances_to(scene.boxes[scene.casters], views[0].eye).min())
        return TransmittanceMap(ShadowMap(views, depth, nearest), tint)

    def _sums(self, view: View, scene: SceneData, opaque: SceneData | None) -> _Sums:
        sums = _Sums(textures.create(view.size), textures.create(view.size, "RGBA16F"))
        opaque_depth = textures.create(view.size, textures.DEPTH)
        drawing.wipe(sums, opaque_depth)
        if opaque:
            draw_casters(self._geometry, drawing.Framebuffer([], opaque_depth), view, opaque)
        target, inputs = drawing.Framebuffer(sums, blend=drawing.ADD), Inputs(opaque_depth_map=opaque_depth)
        self._geometry.draw(target, _TRANSMITTERS, view, inputs, ["SUMS"], Selection(scene.casters))
        return sums


def _angle_of(lamp: Lamp, scene: SceneData) -> float:
    """About half the angle that the lamp fills, seen from the casters."""
    if lamp.kind == "SUN":
        return lamp.radius
    middle = enclosing_box(scene.boxes[scene.casters]).mean(axis=0)
    return lamp.radius / max(math.dist(middle, lamp.position), lamp.radius, 1e-30)
