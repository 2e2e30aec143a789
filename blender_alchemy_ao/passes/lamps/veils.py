"""The shadows of glass and even partial alpha, which dim and tint a lamp's light without stopping it."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...counters import work
from ...data.scene import Lamp, SceneData
from ...data.settings import FrameSettings
from ...data.traits import traits_of
from ...data.view import Vector3, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.depth_range import distances_to
from ..geometry.surfaces import SHADOW_RAY, Geometry, Purpose, Selection
from .shadow_layout import blockers_of, shadow_views, with_casters
from .shadows import ShadowMap, within_budget

_MEMORY_BUDGET = 64 << 20  # for the depths, and as much again for the tints
_VEILS = Purpose("lamps/veil_map.glsl", SHADOW_RAY, shades=False, only_blended=True)


class Veil(NamedTuple):
    """Whatever lies behind the nearest such surface gets the tint of all of them."""

    nearest: ShadowMap
    tint: Texture

    def inputs(self, lamp: Lamp, eye: Vector3) -> Inputs:
        return Inputs(self.nearest.inputs(lamp, eye), veil_map=self.tint)


class VeilPass:
    def __init__(self, device: drawing.Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._veils: dict[Hashable, Veil] = {}

    @property
    def bytes(self) -> int:
        return sum(8 * veil.tint.width * veil.tint.height for veil in self._veils.values())

    def prepare(self, lamps: Sequence[Lamp], camera: View, settings: FrameSettings) -> list[Veil | None]:
        scene = self._geometry.scene
        veils = traits_of(scene).veils
        if not (veils and lamps):
            self._veils = {}
            return [None] * len(lamps)
        veiled = with_casters(scene, lambda look: not veils.isdisjoint(look.materials))
        scenes = [blockers_of(lamp, veiled) for lamp in lamps]
        plans = within_budget(
            [shadow_views(lamp, own, camera) for lamp, own in zip(lamps, scenes, strict=True)],
            [settings.shadow_resolution // 2] * len(lamps),
            _MEMORY_BUDGET,
        )
        keys = [(plan, own.caster_signature) for plan, own in zip(plans, scenes, strict=True)]
        self._veils = {key: self._veils[key] for key in keys if key in self._veils}
        for key, plan, own in zip(keys, plans, scenes, strict=True):
            if plan and key not in self._veils:
                self._veils[key] = self._draw(plan, own)
        return [self._veils.get(key) for key in keys]

    def _draw(self, views: tuple[View, ...], scene: SceneData) -> Veil:
        work["shadow_maps"] += 1
        size = views[0].size[0]
        depth, tint = (
            textures.create((size * len(views), size), layout) for layout in (textures.DEPTH, "RGBA8")
        )
        drawing.wipe([], depth)
        self._device.fill(
            self._device.programs.get("output/constant.glsl"), [tint], Inputs(value=(1, 1, 1, 1))
        )
        for layer, view in enumerate(views):
            area = (layer * size, 0, size, size)
            with drawing.drawing_to([], depth, area=area), drawing.state(depth_test="LESS"):
                self._geometry.draw(_VEILS, view, Inputs(), [], Selection(scene.casters))
            with drawing.drawing_to([tint], area=area), drawing.state(blend="MULTIPLY"):
                self._geometry.draw(_VEILS, view, Inputs(), ["TINT"], Selection(scene.casters))
        nearest = float(distances_to(scene.boxes[scene.casters], views[0].eye).min())
        return Veil(ShadowMap(views, depth, nearest), tint)
