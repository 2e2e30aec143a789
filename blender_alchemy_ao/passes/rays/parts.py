"""What a ray knows of the surface that it hits. A part is one material slot of a mesh."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...data.constants import (
    CAMERA_RAY,
    DIFFUSE_RAY,
    GLOSSY_RAY,
    OPACITY_MAP_WIDTH,
    SHADOW_RAY,
    TRANSMISSION_RAY,
)
from ...data.scene import BatchKey, Culling, Dependence, Mesh, SceneData, ShaderTree
from ...data.traits import traits_of
from ..geometry.scene_drawing import object_bits_of
from .mesh_trees import primitive_count

# For all materials whose opacity varies. Where they have very many primitives, each still gets the least.
_OPACITY_TEXELS = 1 << 21
_LEAST_TILE_SIDE, LARGEST_TILE_SIDE = 2, 128


class Use(NamedTuple):
    mesh: Mesh
    slot: int
    record: int  # of the first instance that has it


@dataclass
class HitShader:
    """One material on one shape of primitive: what a single draw shades."""

    material: int
    shape: str
    uses: list[Use] = field(default_factory=list)
    primitives: int = 0  # of all its uses


class Items(NamedTuple):
    """Where things lie in the trees."""

    instances: np.ndarray  # by record
    roots: Mapping[Mesh, int]
    leaves: Mapping[Mesh, np.ndarray]  # from the root, in the order of the mesh's slots

    def of_slot(self, mesh: Mesh, slot: int) -> np.ndarray:
        slots = list(mesh.triangles)
        first = sum(primitive_count(mesh, earlier) for earlier in slots[: slots.index(slot)])
        return self.roots[mesh] + self.leaves[mesh][first : first + primitive_count(mesh, slot)]


class Tiles(NamedTuple):
    """Where a shader's opacity is baked."""

    first_row: int
    side: int
    number: int  # one for each primitive, or one for all

    @property
    def rows(self) -> int:
        return self.side * math.ceil(self.number * self.side / OPACITY_MAP_WIDTH)


class Parts:
    def __init__(self, scene: SceneData) -> None:
        self.shaders: list[HitShader] = []
        self._firsts: dict[BatchKey, int] = {}
        numbers: dict[tuple[int, str], int] = {}
        starts: dict[tuple[int, Mesh, int], int] = {}
        rows: list[tuple[int, int, float, int]] = []
        culled: list[tuple[int, int]] = []
        for key, record, _ in scene.groups:
            if self._firsts.setdefault(key, len(rows)) != len(rows):
                continue
            for slot in key.mesh.triangles:
                material = key.materials[slot]
                number = numbers.setdefault((material, key.mesh.shape), len(numbers))
                if number == len(self.shaders):
                    self.shaders.append(HitShader(material, key.mesh.shape))
                shader = self.shaders[number]
                if (number, key.mesh, slot) not in starts:
                    starts[number, key.mesh, slot] = shader.primitives
                    shader.uses.append(Use(key.mesh, slot, record))
                    shader.primitives += primitive_count(key.mesh, slot)
                culled.append(_culled_rays(scene, key, slot))
                opacity = scene.materials[material].opacity
                rows.append(
                    (
                        number,
                        starts[number, key.mesh, slot],
                        -1 if opacity is None else opacity,
                        object_bits_of(key),
                    )
                )
        trees = [scene.materials[shader.material] for shader in self.shaders]
        self.tiles = _plan_tiles(self.shaders, trees)
        per_shader = np.zeros((len(trees), 4))
        for number, (first_row, side, count) in self.tiles.items():
            per_shader[number] = first_row, side, count > 1, trees[number].opacity_depends in Dependence.MESH
        # The texels are for ``shaders/rays/scene.glsl``, ``cutouts.glsl`` and ``query.glsl``, in turn.
        self.items = np.zeros((len(rows), 4, 4), np.float32)
        self.items[:, 0], self.items[:, 1] = rows, per_shader[[row[0] for row in rows]]
        self.items[:, 2, :2] = culled
        self.has_culling = any(map(any, culled))

    def first_of(self, key: BatchKey) -> int:
        return self._firsts[key]


def _culled_rays(scene: SceneData, key: BatchKey, slot: int) -> tuple[int, int]:
    """Bits for the kinds that pass a front face, and a back face. A shadow ray runs against the light."""
    culling = scene.materials[key.materials[slot]].culling if key.mesh.shape == "TRIANGLES" else Culling.NONE
    both = ((key.mesh, slot) in traits_of(scene).outlines) << DIFFUSE_RAY
    front = (Culling.LAMPS in culling) << SHADOW_RAY
    back = sum((Culling.CAMERA in culling) << kind for kind in (CAMERA_RAY, GLOSSY_RAY, TRANSMISSION_RAY))
    return front | both, back | both


def _plan_tiles(shaders: list[HitShader], trees: list[ShaderTree]) -> dict[int, Tiles]:
    baked = [number for number, tree in enumerate(trees) if tree.opacity is None]
    varying = {
        number
        for number in baked
        if trees[number].opacity_depends not in Dependence.RAY_KIND | Dependence.RAY_DEPTH
    }
    tiles, row = {}, 0
    for number in baked:
        count, side = 1, _LEAST_TILE_SIDE
        if number in varying:
            count = shaders[number].primitives
            fitting = 2 ** math.floor(math.log2(_OPACITY_TEXELS / (len(varying) * count)) / 2)
            side = min(max(fitting, _LEAST_TILE_SIDE), LARGEST_TILE_SIDE)
        tiles[number] = Tiles(row, side, count)
        row += tiles[number].rows
    return tiles
