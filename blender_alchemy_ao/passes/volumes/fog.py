"""Lights the media in grids of froxels, and sums that light along the camera's lines of sight."""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import FOG_TILES
from ...data.shot import Shot
from ...data.view import View, as_vector
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media, as_atlas
from ..lamps.lamp_trees import mean_color
from ..lamps.shadows import ShadowedLamp
from ..lamps.source import lamp_flags, lamp_uniforms
from ..world.environment import Environment
from .froxels import WORK_PER_FROXEL, FroxelGrid, FroxelLayout, blurred, layout_for, where_known
from .traced_light import FogLights, traced_light

_POINTS_PER_FROXEL = 3
_OPAQUE = 80.0  # an optical depth


class _FogInputs(NamedTuple):
    fog_opacity_map: Texture
    fog_light_map: Texture
    frame_source_map: Texture
    sphere_source_map: Texture
    fog_color: np.ndarray


class FogPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device
        self._latest: tuple[Hashable, Inputs] | None = None

    def prepare(
        self, shot: Shot, media: Media | None, environment: Environment, lamps: Sequence[ShadowedLamp],
        lights: Callable[[], FogLights], has_rays: bool,
    ) -> Inputs | None:  # fmt: skip
        """For ``shaders/lib/fog.glsl`` and ``shaders/specular/fog.glsl``."""
        if media is None:
            self._latest = None
            return None
        has_paths = shot.traces_reflections or shot.scene_has.glass
        key = (
            shot.scene,
            shot.view,
            environment,
            tuple(shadowed.lamp for shadowed in lamps),
            shot.light_rounds,
            has_paths,
            has_rays,
            shot.settings.bounces > 0,
        )
        if self._latest is None or self._latest[0] != key:
            work["fogs"] += 1
            layout, traced = layout_for(shot, media, has_paths), lights()
            extinction, source = self._lit(shot, media, FroxelGrid(layout, False), traced, lamps)
            around = (
                self._lit(shot, media, FroxelGrid(layout, True), traced, lamps)[1]
                if has_paths
                else source[:1, :1, :1]
            )
            volumes = (*_summed(extinction, source, shot.view, layout, media), source, around)
            maps = [textures.from_array(as_atlas(voxels, FOG_TILES)) for voxels in volumes]
            color = _mean_color(around if has_paths else source, layout)
            self._latest = key, Inputs(media.inputs(shot.view.eye), layout, _FogInputs._make([*maps, color]))
        return self._latest[1]

    def _lit(
        self, shot: Shot, media: Media, grid: FroxelGrid, traced: FogLights, lamps: Sequence[ShadowedLamp]
    ) -> tuple[np.ndarray, np.ndarray]:
        """The extinction and the source of light in each froxel, by slice, row and column."""
        device, eye, coarse = self._device, shot.view.eye, grid.halved()
        if media.scatters and (
            media.glows or traced.lights.emitters or traced.lights.world_shares.world_importance
        ):
            filled = grid.filled(
                device, media.inputs(eye), traced_light(device, shot, media, coarse, traced), coarse.size
            )
        else:
            filled = grid.filled(device, media.inputs(eye), device.black, (1, 1, 1, 1))
        extinction, scattering, source, span = filled
        # A mirror shows what the eye cannot see.
        seen = grid.seen_depths(device, shot, None if grid.is_sphere else traced.query)
        for lamp, shadows in lamps if media.scatters else ():
            if not lamp.lights_volumes:
                continue
            uniforms, parts = (
                lamp_uniforms(lamp, eye)._replace(
                    intensity=as_vector(np.multiply(lamp.intensity, mean_color(device, shot.sample(0), lamp)))
                ),
                len(shadows) or 1,
            )
            for number in range(parts):
                part, shadow = shadows[number] if shadows else (lamp, None)
                inputs = Inputs(
                    media.inputs(eye), grid.layout, uniforms, shadow.inputs(part, eye) if shadow else None,
                    froxel_scattering_map=scattering, froxel_span_map=span, seen_map=seen,
                    intensity=np.divide(uniforms.intensity, parts), shift=number / parts,
                    points=math.ceil(_POINTS_PER_FROXEL / parts),
                )  # fmt: skip
                program = device.programs.get(
                    "volumes/lamp.glsl", [*grid.flags, *lamp_flags(lamp), *(shadow.flags if shadow else ())]
                )
                device.fill(program, [source], inputs, blend=drawing.ADD, work=WORK_PER_FROXEL)
        is_seen = drawing.read_numbers(seen) > grid.layout.boundaries[:-1, None, None]
        # The blur is just enough to cancel the pattern of the columns' points.
        return blurred(grid.read(extinction)), _without_leaks(grid.read(source), is_seen[..., None])


def _without_leaks(source: np.ndarray, is_seen: np.ndarray) -> np.ndarray:
    """A pixel blends the froxels around it, so hidden ones may be no brighter than what is seen there."""
    if is_seen.all():
        return blurred(source)
    source[..., 3] += np.float32(1e-12)  # for fog that only glows
    per_depth, source = where_known(blurred(source * is_seen)), blurred(source)
    np.minimum(source[..., :3], per_depth[..., :3] * source[..., 3:], out=source[..., :3])
    return source


def _mean_color(source: np.ndarray, layout: FroxelLayout) -> np.ndarray:
    """The light per unit of optical depth, of the fog that shows most."""
    source = source[:, ::2, ::2]
    depths = source[..., 3] * np.diff(layout.boundaries).astype(np.float32)[:, None, None]
    weights = (np.exp(depths - depths.cumsum(axis=0)) * np.expm1(-depths)) ** 2
    return np.tensordot(weights / (source[..., 3] + 1e-20), source[..., :3], 3) / (weights.sum() + 1e-20)


def _summed(
    extinction: np.ndarray, source: np.ndarray, view: View, layout: FroxelLayout, media: Media
) -> tuple[np.ndarray, np.ndarray]:
    """The opacity and the light, as ``shaders/lib/fog.glsl`` reads them."""
    height, width = source.shape[1:3]
    places = (
        view.corner
        + (np.moveaxis(np.indices((height, width)), 0, 2)[..., ::-1] + 0.5)
        / (width, height)
        * layout.fog_plane[2:]
    )
    slants = np.sqrt(1 + (places**2).sum(axis=2, keepdims=True) * (not view.orthographic)).astype(np.float32)
    depths, light = np.zeros((2, len(source) + 2, height, width, 4), np.float32)
    for number, thickness in enumerate(np.diff(layout.boundaries).tolist()):
        lengths = slants * thickness
        step = extinction[number] * lengths + np.float32(1e-12)
        light[number + 1] = (
            light[number] + np.exp(-depths[number]) * source[number] * lengths * -np.expm1(-step) / step
        )
        depths[number + 1] = np.minimum(depths[number] + step, _OPAQUE)
    if media.endless is not None:
        # Its own glow goes on for ever, and the lamps' light for about as far again.
        mean, glow = np.pad(media.endless, ((0, 0), (0, 1)))
        free_path, reach = 1 / np.maximum(mean, 1e-6), layout.boundaries[-1]
        light[-1] = glow * free_path + np.maximum(source[-1] - glow, 0) * np.minimum(free_path, reach)
        depths[-1] = _OPAQUE * (mean > 0)
    return -np.expm1(-depths), light
