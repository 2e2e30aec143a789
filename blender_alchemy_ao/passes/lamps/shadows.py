"""Draws shadow maps, and keeps each until its lamp or a caster changes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import MOST_SHADOW_CASCADES, SHADOW_RAY
from ...data.scene import Lamp, SceneData
from ...data.settings import FrameSettings
from ...data.view import Vector3, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.depth_range import distances_to
from ..geometry.scene_drawing import DrawKind, Geometry, Selection
from . import lamp_parts
from .shadow_layout import at_resolution, blockers_of, shadow_views

MEMORY_BUDGET = 512 << 20
_SMALLEST_MAP = 8
_MOST_TILES = 128
_FARTHEST_TILE = 12
_CASTERS = DrawKind("lamps/shadow_map.glsl", SHADOW_RAY, shades=False)


@dataclass(eq=False)
class ShadowMap:
    views: tuple[View, ...]
    texture: Texture
    nearest_caster: float
    reach_maps: dict[float, Texture] = field(default_factory=dict)  # by the sun's radius

    @property
    def flags(self) -> list[str]:
        return ["SHADOW", "CUBE"] if self.is_cube else ["SHADOW"]

    @property
    def is_cube(self) -> bool:
        return len(self.views) > 1 and not self.views[0].orthographic

    def inputs(self, lamp: Lamp, eye: Vector3) -> Inputs:
        first = self.views[0]
        to_map = np.eye(3) if self.is_cube else first.to_view
        shared = Inputs(shadow_map=self.texture, map_size=first.size[0], depth_range=first.far, to_map=to_map)
        if not first.orthographic:
            origin = np.subtract(first.eye, eye)
            return Inputs(
                shared, map_origin=origin, half_width=-first.corner[0], nearest_caster=self.nearest_caster
            )
        places = np.subtract([view.eye for view in self.views], eye) @ first.to_view.T
        cascades = np.zeros((MOST_SHADOW_CASCADES, 4))
        cascades[: len(places), :3] = np.column_stack(
            [places[:, :2], [-view.corner[0] for view in self.views]]
        )
        return Inputs(
            shared, map_origin=(0, 0, 0), cascades=cascades, layers=len(self.views), depth_start=places[0, 2],
            reach_map=self.reach_maps.get(lamp.radius),
        )  # fmt: skip


Shadows = list[tuple[Lamp, ShadowMap]]  # of one lamp, or of each of its parts


class ShadowedLamp(NamedTuple):
    lamp: Lamp
    shadows: Shadows


class ShadowPass:
    def __init__(self, device: drawing.Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._maps: dict[tuple[tuple[View, ...], frozenset[int]], ShadowMap] = {}
        self._casters: Hashable = None

    @property
    def bytes(self) -> int:
        return _bytes_for([plan for plan, _ in self._maps])

    def prepare(self, lamps: Sequence[Lamp], camera: View, settings: FrameSettings) -> list[ShadowedLamp]:
        scene = self._geometry.scene
        most_parts = settings.shadow_parts if settings.shadow_filter == "PCSS" else 1
        groups = lamp_parts.split(lamps, scene, most_parts)
        parts = [part for group in groups for part in group]
        # Soft shadows need fewer texels.
        sizes = [settings.shadow_resolution // min(len(group), 2) for group in groups for _ in group]
        blockers = {lamp.unblocking_classes: blockers_of(lamp, scene) for lamp in lamps}
        views = [shadow_views(part, blockers[part.unblocking_classes], camera) for part in parts]
        plans = within_budget(views, sizes, MEMORY_BUDGET)
        keys = [(plan, part.unblocking_classes) for part, plan in zip(parts, plans, strict=True)]
        casters = scene.caster_signature if any(plans) else None
        self._maps = {key: self._maps[key] for key in keys if key in self._maps and casters == self._casters}
        self._casters = casters
        for part, plan, key in zip(parts, plans, keys, strict=True):
            if plan and key not in self._maps:
                self._maps[key] = self._draw(plan, blockers[part.unblocking_classes])
            if plan and part.kind == "SUN":
                self._ensure_reach(self._maps[key], part.radius, {other.radius for other in parts})
        remaining = (self._maps.get(key) for key in keys)
        return [
            ShadowedLamp(lamp, [(part, shadow) for part in group if (shadow := next(remaining))])
            for lamp, group in zip(lamps, groups, strict=True)
        ]

    def _draw(self, views: tuple[View, ...], scene: SceneData) -> ShadowMap:
        work["shadow_maps"] += 1
        size = views[0].size[0]
        # Side by side, since Python cannot draw to one layer of a texture array.
        texture = textures.create((size * len(views), size), textures.DEPTH)
        drawing.wipe([], texture)
        for layer, view in enumerate(views):
            area = (layer * size, 0, size, size)
            draw_casters(self._geometry, drawing.Framebuffer([], texture, area), view, scene)
        return ShadowMap(views, texture, float(distances_to(scene.boxes[scene.casters], views[0].eye).min()))

    def _ensure_reach(self, shadow: ShadowMap, radius: float, in_use: set[float]) -> None:
        if radius in shadow.reach_maps:
            return
        first = shadow.views[0]
        # Wide penumbrae get large tiles, so that none has to look at too many neighbours.
        widest = max(radius * first.far / (-2 * first.corner[0]), 1e-9)
        tiles = min(max(int(_FARTHEST_TILE / widest), _FARTHEST_TILE), _MOST_TILES)
        size = (tiles, tiles * len(shadow.views))
        ranges, reach = textures.create(size, "RG32F"), textures.create(size, "R32F")
        layers = np.zeros((MOST_SHADOW_CASCADES, 4))
        for layer, view in zip(layers, shadow.views, strict=False):
            layer[:2] = radius * view.far * tiles / (-2 * view.corner[0]), view.pixel[0] / view.far
        device, shared = self._device, Inputs(tiles=tiles, layers=layers)
        program = device.programs.get("lamps/shadow_tiles.glsl")
        device.fill(
            program, [ranges], Inputs(shared, shadow_map=shadow.texture), work=(first.size[0] / tiles) ** 2
        )
        device.fill(device.programs.get("lamps/shadow_reach.glsl"), [reach], Inputs(shared, tile_map=ranges))
        shadow.reach_maps = {key: kept for key, kept in shadow.reach_maps.items() if key in in_use} | {
            radius: reach
        }


def draw_casters(geometry: Geometry, target: drawing.Framebuffer, view: View, scene: SceneData) -> None:
    """The linear depth of the opaque ones."""
    flags = [] if view.orthographic else ["LINEAR_DEPTH"]
    geometry.draw(target, _CASTERS, view, Inputs(), flags, Selection(scene.casters))


def within_budget(plans: list[tuple[View, ...]], sizes: list[int], budget: int) -> list[tuple[View, ...]]:
    """Size the views. Where the budget is short, the lamps' maps shrink first, and the suns' after them."""
    sun = local = largest = max(sizes, default=1)
    while True:
        sized = [
            plan
            and _sized(plan, size * (sun if plan[0].orthographic else local // min(len(plan), 2)) // largest)
            for plan, size in zip(plans, sizes, strict=True)
        ]
        if _bytes_for(sized) <= budget or sun <= _SMALLEST_MAP:
            return sized
        if _bytes_for([plan for plan in sized if plan and plan[0].orthographic]) > budget / 2:
            sun //= 2
        elif local > 2 * _SMALLEST_MAP:
            local //= 2
        else:
            return sized


def _sized(plan: tuple[View, ...], size: int) -> tuple[View, ...]:
    return tuple(at_resolution(view, min(size, textures.max_size() // len(plan))) for view in plan)


def _bytes_for(plans: list[tuple[View, ...]]) -> int:
    return sum(4 * view.size[0] ** 2 for plan in plans for view in plan)
