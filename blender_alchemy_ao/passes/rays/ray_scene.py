"""The scene on the GPU, for rays. Nothing is built until a pass asks, and each level is kept after."""

import zlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import ITEM_ROW_BITS
from ...data.scene import Dependence, Lobes, Mesh, SceneData
from ...data.traits import traits_of
from ...data.view import EyeUniforms, Rect, Vector3
from ...device import textures
from ...device.drawing import Device, Mask
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.coverage import mask_of
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import PointBuffer, StageLight, Stages
from . import bvh, mesh_trees
from .hit_shading import HitShading, HitSurfaces
from .hit_sorting import SortedHits, sort_hits
from .instance_tree import build_instance_tree
from .opacity_maps import BakedMaterials, bake_materials
from .parts import Items, Parts
from .rebraiding import Entries, best_entries

# A leaf of 64 bytes, and its share of the nodes.
_BYTES_PER_LEAF = 100


class _MeshPool(NamedTuple):
    trees: Mapping[tuple[Hashable, ...], bvh.Tree]  # by the meshes' digests
    roots: dict[Hashable, int]
    texture: Texture
    entries: dict[tuple[Hashable, ...], Entries]  # of those that were asked for

    def entries_of(self, mesh: Mesh) -> Entries:
        if mesh.digest not in self.entries:
            self.entries[mesh.digest] = best_entries(self.trees[mesh.digest].items, mesh.box)
        return self.entries[mesh.digest]


class HitImage(NamedTuple):
    paths: Binding  # for ``shaders/rays/hit_paths.glsl``
    hit_map: Texture
    weights: Texture  # above zero where a ray was traced
    rect: Rect  # of the maps, in the frame's pixels
    area: Rect  # that is in use


class ShadedHits(NamedTuple):
    points: PointBuffer
    transmittance_map: Texture
    order: SortedHits


@dataclass(frozen=True)
class RayScene:
    trees: Binding  # for ``shaders/rays/query.glsl``, with the eye left to the caller
    query: Binding  # and for ``cutouts.glsl`` too
    parts: Parts
    items: Items
    hit_shading: HitShading
    has_slow_rays: bool  # through leaves or hair, a ray takes many turns

    def shade(
        self, hits: HitImage, eye: Vector3, given: Inputs, light: StageLight | None = None
    ) -> ShadedHits:
        """`given` has what ``shaders/rays/shade_hit.glsl`` reads of the camera and the paths' limits."""
        device, trees = self.hit_shading.device, Inputs(self.trees.inputs, EyeUniforms.at(eye))
        order = sort_hits(device, trees, len(self.parts.shaders), hits.hit_map, hits.weights, hits.area)
        inputs = Inputs(
            trees,
            given,
            hit_map=hits.hit_map,
            shader_map=order.shader_map,
            frame_offset=hits.rect[:2],
        )
        binding, scene = Binding(inputs, (*self.trees.flags, "RAY_QUERY")), self.hit_shading.geometry.scene
        counts = {
            number: scene.materials[self.parts.shaders[number].material].stages for number in order.shaders
        }

        def draw(stages: Stages | None, numbers: Iterable[int]) -> ShadedHits:
            lobes = traits_of(scene).lobes
            surfaces = HitSurfaces.acquire(device, hits.rect.size, lobes)
            for number in numbers:
                mask = Mask(order.levels, order.shaders[number], level=number + 1)
                self.hit_shading.draw(
                    number, self.parts.shaders[number], binding, hits.paths, surfaces, mask, stages
                )
            points = PointBuffer(
                rect=hits.rect, drawn=order.levels, maps=surfaces.maps, lobes=lobes, origin=eye,
                point_map=surfaces.point_map, covered=order.area,
            )  # fmt: skip
            return ShadedHits(points, surfaces.transmittance_map, order)

        def draw_stage(stages: Stages) -> PointBuffer:
            points = draw(stages, filter(counts.get, counts)).points
            drawn = device.targets.acquire(hits.rect.size, textures.DEPTH)
            mask_of(device, points.maps.depth_map, order.area, drawn)
            return replace(points, drawn=drawn)

        count = max(counts.values(), default=0)
        return draw(Stages.lit(count, device.black, draw_stage, light) if count and light else None, counts)


class RayScenePass:
    def __init__(self, device: Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._hit_shading = HitShading(device, geometry)
        self._budget = 0
        self._passes_glass = True
        self._needed: tuple[object, int] = None, 0
        self._was_refused = False
        self._pool: _MeshPool | None = None
        self._parts: tuple[object, object, Parts] | None = None
        self._baked: tuple[Hashable, BakedMaterials] | None = None
        self._built: tuple[SceneData, RayScene] | None = None

    @property
    def bytes(self) -> int:
        # The trees are kept in main memory too, for when one mesh of many changes.
        trees = 32 * self._pool.texture.width * self._pool.texture.height if self._pool else 0
        return trees + self._hit_shading.bytes

    @property
    def warnings(self) -> list[str]:
        refusal = (
            f"Rays need {self._needed[1] >> 20:,} MB for this scene, and Ray MB (ray_budget) is "
            f"{self._budget >> 20:,}: there is no indirect light, glass does not refract, AO is "
            "not ray traced, and Ambient Occlusion and Bevel nodes do nothing"
        )
        return [refusal] * self._was_refused + self._hit_shading.warnings

    def begin_frame(self, budget_mb: int, *, passes_glass: bool) -> None:
        """`passes_glass` lets shadow rays through it, as a stand-in for caustics."""
        if passes_glass != self._passes_glass:
            self._passes_glass, self._baked, self._built = passes_glass, None, None
        self._budget, self._was_refused = budget_mb << 20, False

    def release_unused(self) -> None:
        if self._built and self._built[0] is not self._geometry.scene:
            used = {group.batch_key.mesh.digest for group in self._geometry.scene.groups}
            if self._pool and used.isdisjoint(self._pool.trees):
                self._pool = self._parts = self._baked = self._built = None
                self._hit_shading.keep_only([])

    def is_affordable(self) -> bool:
        return self.can_hold(self._geometry.scene)

    def can_hold(self, scene: SceneData) -> bool:
        """Ask only if rays are wanted: a refusal gives a warning."""
        if self._needed[0] is not scene.groups:
            meshes = {group.batch_key.mesh.digest: group.batch_key.mesh for group in scene.groups}
            leaves = len(scene.records) + sum(map(mesh_trees.primitive_count, meshes.values()))
            self._needed = scene.groups, _BYTES_PER_LEAF * leaves
        self._was_refused |= self._needed[1] > self._budget
        return 0 < self._needed[1] <= self._budget

    def get(self) -> RayScene | None:
        """None for a scene that is empty, or over the budget."""
        scene = self._geometry.scene
        if not self.is_affordable():
            return None
        if self._built is None or not _is_same_for_rays(self._built[0], scene):
            with self._device.stopwatch.timing("Ray trees"):
                self._built = None
                self._built = scene, self._build(scene)
        return self._built[1]

    def _build(self, scene: SceneData) -> RayScene:
        meshes = list(dict.fromkeys(group.batch_key.mesh for group in scene.groups))
        pool = self._mesh_pool(meshes)
        if self._parts is None or self._parts[0] is not scene.groups or self._parts[1] is not scene.materials:
            self._parts = scene.groups, scene.materials, Parts(scene)
            self._hit_shading.keep_only(self._parts[2].shaders)
        parts = self._parts[2]
        work["instance_trees"] += 1
        roots = {mesh: pool.roots[mesh.digest] for mesh in meshes}
        top_level, instances = build_instance_tree(scene, roots, parts, pool.entries_of)
        items = Items(instances, roots, {mesh: pool.trees[mesh.digest].leaves for mesh in meshes})
        flags = tuple(
            f"HAS_{shape}" for shape in ("RIBBONS", "SPHERES") if any(m.shape == shape for m in meshes)
        )
        flags += ("HAS_CULLING",) * parts.has_culling
        trees = Binding(Inputs(_Trees(pool.texture, _upload(top_level))), flags)

        key = _baked_signature(scene, parts)
        if self._baked is None or self._baked[0] != key:
            self._baked = (
                key,
                bake_materials(self._hit_shading, trees, parts, items, passes_glass=self._passes_glass),
            )
        passing = [tree for tree in scene.materials.values() if tree.opacity != 1]
        has_clear_parts = any(
            tree.opacity == 0 or Dependence.MESH in tree.opacity_depends for tree in passing
        )
        flags += ("HAS_CUTOUTS",) * bool(passing) + ("HAS_CLEAR_PARTS",) * has_clear_parts
        flags += ("HAS_ABSORPTION",) * any(Lobes.ABSORPTION in tree.lobes for tree in passing)
        flags += ("HAS_SHADOWLESS_GLASS",) * any(
            Lobes.GLASS in tree.lobes and Dependence.RAY_KIND in tree.opacity_depends for tree in passing
        )
        query = Binding(Inputs(trees.inputs, self._baked[1]), flags)
        is_slow = has_clear_parts or any(mesh.shape == "RIBBONS" for mesh in meshes)
        return RayScene(trees, query, parts, items, self._hit_shading, is_slow)

    def _mesh_pool(self, meshes: list[Mesh]) -> _MeshPool:
        distinct = {mesh.digest: mesh for mesh in meshes}
        if self._pool is None or self._pool.trees.keys() != distinct.keys():
            entries = {d: e for d, e in self._pool.entries.items() if d in distinct} if self._pool else {}
            known, self._pool = self._pool.trees if self._pool else {}, None
            new = [digest for digest in distinct if digest not in known]
            work["mesh_trees"] += len(new)
            known = dict(known) | dict(
                zip(new, mesh_trees.build_trees([distinct[digest] for digest in new]), strict=True)
            )
            trees = {digest: known[digest] for digest in distinct}
            roots = np.cumsum([0, *(len(tree.items) for tree in trees.values())]).tolist()
            texture = _upload(*(tree.items for tree in trees.values()))
            self._pool = _MeshPool(trees, dict(zip(trees, roots, strict=False)), texture, entries)
        return self._pool


class _Trees(NamedTuple):
    mesh_tree_map: Texture
    instance_tree_map: Texture


def _upload(*trees: np.ndarray) -> Texture:
    return textures.from_lists([items.reshape(-1, 4) for items in trees], ITEM_ROW_BITS)


def _is_same_for_rays(a: SceneData, b: SceneData) -> bool:
    return a.groups is b.groups and a.records is b.records and a.materials is b.materials


def _baked_signature(scene: SceneData, parts: Parts) -> Hashable:
    """Changes when the opacity maps would."""
    shaders = [parts.shaders[number] for number in parts.tiles]
    trees = [scene.materials[shader.material] for shader in shaders]
    follows_instances = any(Dependence.PLACE in tree.opacity_depends for tree in trees)
    return (
        len(parts.shaders),
        tuple(parts.tiles.items()),
        tuple(tree.signature for tree in trees),
        tuple((use.mesh.digest, use.slot) for shader in shaders for use in shader.uses),
        follows_instances and zlib.crc32(np.ascontiguousarray(scene.records).data),
    )
