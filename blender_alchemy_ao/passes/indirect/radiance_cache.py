"""The radiance cache: the light that leaves surfaces, averaged over the vertices in each cell."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import CACHE_ROW_BITS, GOLDEN_RATIO, R2_STEP, VERTEX_RAYS
from ...data.shot import Shot
from ...data.view import Vector3
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer
from ..rays.listed_hits import read_list, shade_hits, upload_list
from ..rays.ray_scene import RayScene
from .bounces import VertexLight, cell_means, leaving_radiance
from .cells import Cells, HashTable
from .random_walks import WORK_PER_RAY, Vertices

_EMITTER_RAYS = 8
# The few vertices beside a hidden strip light the whole room, so their noise would flicker everywhere. Those
# in cells of this many times the mean light are lit again, several times.
_DOMINANCE, _RELIGHTINGS = 8, 16
_RELIGHTING_STEP = (1 / _RELIGHTINGS, GOLDEN_RATIO / _RELIGHTINGS, *R2_STEP)
# From this specular share on, what leaves a surface is kept by direction.
_GLOSSY_SHARE = 0.5
_FOOTPRINT = 0.02  # of a vertex, in cells

LampLight = Callable[[PointBuffer], Texture]


class RadianceCache(NamedTuple):
    table: HashTable
    origin: np.ndarray
    radiance: Texture
    brightness: np.ndarray  # of each vertex

    @property
    def bytes(self) -> int:
        return sum(16 * texture.width * texture.height for texture in (self.table.bucket_map, self.radiance))

    def inputs(self, eye: Vector3) -> Inputs:
        return Inputs(self.table, cache_eye=np.subtract(eye, self.origin))


def build_cache(
    device: drawing.Device,
    shot: Shot,
    scene: RayScene,
    vertices: Vertices,
    sampling: Binding,
    lamp_light: LampLight,
    bounces: int,
    *,
    has_emitters: bool,
) -> RadianceCache:
    """`sampling` has all that ``shaders/indirect/light_vertices.glsl`` needs to know of the light."""
    work["bounce_builds"] += 1
    cells, count = Cells(vertices, shot.view.eye), len(vertices.hits)
    black = RadianceCache(cells.table(), cells.grid.origin, device.black, np.zeros(count))
    if not (count and bounces):
        radiance = np.zeros((1 + sum(len(tier.keys) for tier in cells.tiers), 4))
        return black._replace(radiance=textures.from_list(radiance, CACHE_ROW_BITS))

    def lit(listed: Vertices) -> VertexLight:
        footprint = _FOOTPRINT * cells.grid.growth[0]
        points, transmittance, _ = shade_hits(
            device, scene, listed.listed, shot.view, shot.camera_inputs, footprint
        )
        shared = Inputs(transmittance_map=transmittance, indirect_clamp=shot.settings.film.indirect_clamp)
        lamps = Inputs(shared, lamp_light_map=lamp_light(points))
        inputs = Inputs(
            sampling.inputs, black.inputs(points.eye), points.inputs, shared,
            random_map=upload_list(listed.random),
            emitter_rays=_EMITTER_RAYS * has_emitters,
        )  # fmt: skip
        return _light_vertices(device, points, Binding(inputs, sampling.flags), lamps, len(listed.hits))

    light = lit(vertices)
    if has_emitters and len(bright := _dominant(light, cells)):
        again = vertices.taken(np.repeat(bright, _RELIGHTINGS))
        shifts = np.tile((np.arange(_RELIGHTINGS)[:, None] + 1) * _RELIGHTING_STEP, (len(bright), 1))
        direct = lit(again._replace(random=(again.random + shifts) % 1)).direct
        light.direct[:, bright] = direct.reshape(3, -1, _RELIGHTINGS).mean(axis=2)
    leaving = leaving_radiance(light, cells.tiers, bounces)
    radiance, table = cell_means(leaving, cells.tiers), black.table
    if len(glossy := np.flatnonzero(light.specular_share > _GLOSSY_SHARE)):
        tier = cells.by_direction(glossy)
        # Denoising would average the directions out again.
        own = light.direct + light.albedo * (light.sky + light.met(radiance).sum(axis=1) * (bounces > 1))
        radiance = np.hstack([radiance, cell_means(own.take(glossy, axis=1), [tier])[:, 1:]])
        table = cells.table(tier)
    texture = textures.from_list(np.pad(radiance.T, ((0, 0), (0, 1))), CACHE_ROW_BITS)
    return RadianceCache(table, black.origin, texture, leaving.mean(axis=0))


def _dominant(light: VertexLight, cells: Cells) -> np.ndarray:
    """By their cells' light. By their own, only lucky ones would be chosen, and light would be lost."""
    brightness, places = light.direct.mean(axis=0), cells.tiers[1].parents[cells.tiers[0].parents]
    around = (np.bincount(places, brightness) / np.bincount(places))[places]
    return np.flatnonzero(around > _DOMINANCE * brightness.mean())


def _light_vertices(
    device: drawing.Device, points: PointBuffer, given: Binding, lamps: Inputs, count: int
) -> VertexLight:
    targets = [device.targets.acquire(points.rect.size) for _ in range(5)]
    program = device.programs.get("indirect/light_vertices.glsl", [*points.flags, *given.flags])
    device.fill(program, targets, given.inputs, work=(VERTEX_RAYS + _EMITTER_RAYS) * WORK_PER_RAY)
    device.fill(device.programs.get("indirect/vertex_lamps.glsl"), targets[1:2], lamps, blend=drawing.ADD)
    albedo, direct, sky, cells, weights = (read_list(target, count).T.copy() for target in targets)
    return VertexLight(albedo[:3], albedo[3], direct[:3], sky[:3], cells.astype(np.intp), weights)
