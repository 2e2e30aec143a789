"""Lights the media in grids of froxels, and sums that light along the camera's lines of sight."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import FOG_SLICES, FOG_TILES
from ...data.shot import Shot
from ...data.view import EyeUniforms, View, as_vector
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media, as_atlas
from ..lamps.lamp_trees import mean_color
from ..lamps.shadows import ShadowedLamp
from ..lamps.source import lamp_flags, lamp_uniforms
from ..world.environment import Environment

_FROXELS_ACROSS, _MOST_FROXELS_ACROSS, _SPHERE_FROXELS = 128, 256, 64
_POINTS_PER_FROXEL = 3
_WORK_PER_FROXEL = 200
_OPAQUE = 80.0  # an optical depth
# In endless fog, lamps count up to this many times the distance of the farthest.
_LAMP_REACH = 3


class _Layout(NamedTuple):
    """What ``shaders/lib/froxels.glsl`` declares."""

    fog_to_view: np.ndarray
    fog_plane: tuple[float, ...]
    fog_orthographic: bool
    fog_depths: tuple[float, float, float]
    frame_froxels: tuple[int, int, int, int]
    sphere_froxels: tuple[int, int, int, int]

    @property
    def boundaries(self) -> np.ndarray:
        near, shift, growth = self.fog_depths
        return np.asarray((near + shift) * np.exp(np.linspace(0, growth, self.frame_froxels[2] + 1)) - shift)


class _FogInputs(NamedTuple):
    fog_opacity_map: Texture
    fog_light_map: Texture
    frame_source_map: Texture
    sphere_source_map: Texture
    fog_color: np.ndarray


class FogPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device
        self._sky: tuple[Hashable, Texture] | None = None
        self._latest: tuple[Hashable, Inputs] | None = None

    def prepare(
        self, shot: Shot, media: Media | None, environment: Environment, lamps: Sequence[ShadowedLamp],
        query: Binding | None,
    ) -> Inputs | None:  # fmt: skip
        """For ``shaders/lib/fog.glsl`` and ``shaders/specular/fog.glsl``."""
        if media is None:
            self._sky = self._latest = None
            return None
        has_paths = shot.traces_reflections or shot.scene_has.glass
        key = (
            shot.scene,
            shot.view,
            environment,
            tuple(shadowed.lamp for shadowed in lamps),
            shot.light_rounds,
            has_paths,
        )
        if self._latest is None or self._latest[0] != key:
            work["fogs"] += 1
            layout = _layout(shot, media, has_paths)
            shared = Inputs(media.inputs(shot.view.eye), layout)
            sky = self._sky_light(shot, media, environment, query)
            extinction, source = self._lit(shot, media, shared, sky, lamps, layout.frame_froxels, [])
            around = (
                self._lit(shot, media, shared, sky, lamps, layout.sphere_froxels, ["SPHERE"])[1]
                if has_paths
                else source[:1, :1, :1]
            )
            volumes = (*_summed(extinction, source, shot.view, layout, media), source, around)
            maps = [textures.from_array(as_atlas(voxels, FOG_TILES)) for voxels in volumes]
            color = _mean_color(around if has_paths else source, layout)
            self._latest = key, Inputs(shared, _FogInputs._make([*maps, color]))
        return self._latest[1]

    def _sky_light(
        self, shot: Shot, media: Media, environment: Environment, query: Binding | None
    ) -> Texture:
        scene, eye = shot.scene, shot.view.eye
        if media.endless is not None or not media.scatters:
            return self._device.black
        key = media, environment, bool(query) and scene.caster_signature
        if self._sky is None or self._sky[0] != key:
            target = textures.create(media.sky_points.shape[1::-1])
            program = self._device.programs.get(
                "volumes/sky.glsl", [*query.flags, "RAY_QUERY"] if query else []
            )
            inputs = Inputs(
                query and query.inputs, media.inputs(eye), environment.maps, EyeUniforms.at(eye),
                emission_map=media.maps[2], sky_point_map=textures.from_array(media.sky_points),
            )  # fmt: skip
            self._device.fill(program, [target], inputs, work=20 * _WORK_PER_FROXEL)
            self._sky = key, target
        return self._sky[1]

    def _lit(
        self, shot: Shot, media: Media, shared: Inputs, sky: Texture, lamps: Sequence[ShadowedLamp],
        size: tuple[int, int, int, int], flags: list[str],
    ) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
        """The extinction and the source of light in each froxel, by slice, row and column."""
        device, eye, (width, height, slices, columns) = self._device, shot.view.eye, size
        extinction, scattering, source, span = (
            textures.create((width * columns, height * slices // columns)) for _ in range(4)
        )
        device.fill(
            device.programs.get("volumes/fill.glsl", flags), [extinction, scattering, source, span],
            Inputs(shared, emission_map=media.maps[2], sky_map=sky), work=_WORK_PER_FROXEL,
        )  # fmt: skip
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
                    shared, uniforms, shadow.inputs(part, eye) if shadow else None,
                    froxel_scattering_map=scattering, froxel_span_map=span,
                    intensity=np.divide(uniforms.intensity, parts), shift=number / parts,
                    points=math.ceil(_POINTS_PER_FROXEL / parts),
                )  # fmt: skip
                program = device.programs.get(
                    "volumes/lamp.glsl", [*flags, *lamp_flags(lamp), *(shadow.flags if shadow else ())]
                )
                device.fill(program, [source], inputs, blend=drawing.ADD, work=_WORK_PER_FROXEL)
        return _blurred(_slices(extinction, size)), _blurred(_slices(source, size))


def _layout(shot: Shot, media: Media, has_paths: bool) -> _Layout:
    view, scene = shot.view, shot.scene
    offsets = media.corners.reshape(-1, 3) - view.eye
    near, far = (
        max(float(-(offsets @ view.to_view[2]).max()), 0),
        float(np.linalg.norm(offsets, axis=1).max()),
    )
    ranges = [math.dist(lamp.position, view.eye) for lamp in scene.lamps if lamp.kind != "SUN"]
    if media.endless is not None:
        near, far = 0, max([far, *(_LAMP_REACH * distance for distance in ranges)])
    elif not has_paths:
        far = max(float(-(offsets @ view.to_view[2]).min()), near + 1e-6)
    # Slices are about even up to the nearest lamp or surfaces, and grow from there.
    centres = np.linalg.norm(scene.boxes.mean(axis=1) - view.eye, axis=1)
    shift = max(min([far, *ranges, *([float(np.median(centres))] if len(centres) else [])]), far / 100)
    across = (
        min(_FROXELS_ACROSS * math.sqrt(max(shot.light_rounds / 2, 1)), _MOST_FROXELS_ACROSS)
        * view.frame_share
    )
    width, height = (max(round(side * min(across / max(view.size), 1)), 2) for side in view.size)
    slices = FOG_SLICES * (2 if shot.light_rounds > 4 else 1)
    return _Layout(
        view.to_view, (*view.corner, *np.ptp(view.extent, axis=0)), view.orthographic,
        (near, shift, math.log((far + shift) / (near + shift))), (width, height, slices, FOG_TILES),
        (_SPHERE_FROXELS, _SPHERE_FROXELS, slices, FOG_TILES),
    )  # fmt: skip


def _slices(atlas: Texture, size: tuple[int, int, int, int]) -> np.ndarray:
    width, height, slices, columns = size
    tiles = drawing.read_whole(atlas).reshape(-1, height, columns, width, 4)
    return tiles.transpose(0, 2, 1, 3, 4).reshape(slices, height, width, 4)


def _blurred(voxels: np.ndarray) -> np.ndarray:
    """Across each slice, just enough to cancel the pattern of its columns' points."""
    for axis in (1, 2):
        rows = np.moveaxis(voxels, axis, 0)
        pairs = rows[:-1] + rows[1:]
        rows[1:-1] = (pairs[:-1] + pairs[1:]) * np.float32(0.25)
        rows[[0, -1]] = pairs[[0, -1]] * np.float32(0.5)
    return voxels


def _mean_color(source: np.ndarray, layout: _Layout) -> np.ndarray:
    """The light per unit of optical depth, of the fog that shows most."""
    source = source[:, ::2, ::2]
    depths = source[..., 3] * np.diff(layout.boundaries).astype(np.float32)[:, None, None]
    weights = (np.exp(depths - depths.cumsum(axis=0)) * np.expm1(-depths)) ** 2
    return np.tensordot(weights / (source[..., 3] + 1e-20), source[..., :3], 3) / (weights.sum() + 1e-20)


def _summed(
    extinction: np.ndarray, source: np.ndarray, view: View, layout: _Layout, media: Media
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
