"""Transmittance maps: the shadows of glass and even partial alpha, which dim and tint a lamp's light."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...counters import work
from ...data.constants import SHADOW_RAY
from ...data.scene import Lamp, SceneData
from ...data.settings import FrameSettings
from ...data.traits import traits_of
from ...data.view import Vector3, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.depth_range import distances_to
from ..geometry.scene_drawing import DrawKind, Geometry, Selection
from .shadow_layout import blockers_of, shadow_views, with_casters
from .shadows import ShadowMap, within_budget

_MEMORY_BUDGET = 64 << 20  # for the depths, and as much again for the tints
_TRANSMITTERS = DrawKind("lamps/transmittance_map.glsl", SHADOW_RAY, shades=False, only_blended=True)


class TransmittanceMap(NamedTuple):
    """Whatever lies behind the nearest such surface gets the tint of all of them."""

    nearest: ShadowMap
    tint: Texture

    def inputs(self, lamp: Lamp, eye: Vector3) -> Inputs:
        return Inputs(self.nearest.inputs(lamp, eye), transmittance_map=self.tint)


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
        keys = [(plan, own.caster_signature) for plan, own in zip(plans, scenes, strict=True)]
        self._maps = {key: self._maps[key] for key in keys if key in self._maps}
        for key, plan, own in zip(keys, plans, scenes, strict=True):
            if plan and key not in self._maps:
                self._maps[key] = self._draw(plan, own)
        return [self._maps.get(key) for key in keys]

    def _draw(self, views: tuple[View, ...], scene: SceneData) -> TransmittanceMap:
        work["shadow_maps"] += 1
        size = views[0].size[0]
        depth, tint = (
            textures.create((size * len(views), size), layout) for layout in (textures.DEPTH, "RGBA8")
        )
        drawing.wipe([], depth)
        self._device.fill(self._device.programs.get("lib/constant.glsl"), [tint], Inputs(value=(1, 1, 1, 1)))
        for layer, view in enumerate(views):
            area = (layer * size, 0, size, size)
            with drawing.drawing_to([], depth, area=area), drawing.state(depth_test="LESS"):
                self._geometry.draw(_TRANSMITTERS, view, Inputs(), [], Selection(scene.casters))
            with drawing.drawing_to([tint], area=area), drawing.state(blend="MULTIPLY"):
                self._geometry.draw(_TRANSMITTERS, view, Inputs(), ["TINT"], Selection(scene.casters))
        nearest = float(distances_to(scene.boxes[scene.casters], views[0].eye).min())
        return TransmittanceMap(ShadowMap(views, depth, nearest), tint)
