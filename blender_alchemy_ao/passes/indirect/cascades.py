"""The voxel cascades of a scene, joined for the GPU. Each is kept until it or the scene changes."""

import zlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.constants import CELL_ROW_BITS, SURFEL_ROW_BITS
from ...data.scene import SceneData
from ...data.view import Vector3, as_vector
from ...device.drawing import Device
from ...device.textures import Texture, from_list, size_for_list
from ..geometry.scene_drawing import Geometry
from . import cells
from .cascade_layout import Cascade
from .emitters import EmitterMaps, choose_emitters
from .visibility import EVERY_RAY, stopped_rays
from .voxelization import VoxelizedCascade, voxelize

# Times the resolution squared, per cascade. A word has room for 2^23 in all.
_MOST_SURFELS = 60


class CascadeMaps(NamedTuple):
    """What ``shaders/indirect/cascades.glsl`` and ``surfels.glsl`` declare."""

    cell_map: Texture
    shape_map: Texture
    surfel_material_map: Texture
    key_map: Texture
    cascades: int
    table_row: int
    scene_low: np.ndarray
    scene_high: np.ndarray


@dataclass(frozen=True, eq=False)
class VoxelScene:
    origin: Vector3  # of the space that the shaders place the cascades in
    voxelized: tuple[VoxelizedCascade, ...]
    maps: CascadeMaps
    emitters: EmitterMaps | None
    flags: tuple[str, ...]  # for the programs that trace it

    @property
    def light_sampling_flags(self) -> tuple[str, ...]:
        """For the programs that also sample its emitters."""
        return self.flags + ("EMITTERS",) * bool(self.emitters)

    @property
    def surfels(self) -> int:
        return sum(len(part.keys) for part in self.voxelized)

    @property
    def bytes(self) -> int:
        return (64 if self.emitters else 48) * self.surfels + sum(
            part.words.nbytes for part in self.voxelized
        )


class VoxelScenePass:
    def __init__(self, device: Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._contents: Hashable = None
        self._voxelized: dict[Cascade, VoxelizedCascade] = {}
        self._joined_scene: VoxelScene | None = None

    def release(self) -> None:
        self._voxelized, self._joined_scene = {}, None

    def prepare(self, cascades: tuple[Cascade, ...], contents: Hashable, resolution: int) -> VoxelScene:
        if (contents, resolution) != self._contents:
            self.release()
            self._contents = contents, resolution
        if self._joined_scene is None or cascades != tuple(self._voxelized):
            self._joined_scene, most = None, _MOST_SURFELS * resolution**2
            self._voxelized = {
                cascade: self._voxelized.get(cascade) or voxelize(self._device, self._geometry, cascade, most)
                for cascade in cascades
            }
            self._joined_scene = _joined(list(self._voxelized.values()), self._geometry.scene)
        return self._joined_scene


def contents_of(scene: SceneData) -> Hashable:
    """Changes when a cascade of the scene would."""
    trees = {key: tree.signature for key, tree in scene.materials.items()}
    batch_keys = tuple(
        (batch_key.mesh.digest, instances, stopped, *map(trees.get, batch_key.materials))
        for (batch_key, _, instances), stopped in zip(scene.groups, stopped_rays(scene).tolist(), strict=True)
    )
    return batch_keys, zlib.crc32(np.ascontiguousarray(scene.records).data)


def _joined(voxelized: Sequence[VoxelizedCascade], scene: SceneData) -> VoxelScene:
    origin = as_vector(voxelized[0].cascade.box.mean(axis=0))
    table, words, keys, first_cell, first_surfel = [], [], [], 0, 0
    for index, part in enumerate(voxelized):
        low, cell, size = part.cascade
        cells_from_origin = np.floor(np.divide(low, cell)) % 1024
        table += [(*np.subtract(low, origin), cell), (*size, first_cell), (*cells_from_origin, 0)]
        words.append(cells.counted_from(part.words, first_surfel))
        keys.append(part.keys + np.array((0, 0, 0, 8 * index), np.float32))
        first_cell, first_surfel = first_cell + len(part.words), first_surfel + len(part.keys)
    table_row = size_for_list(first_surfel, SURFEL_ROW_BITS)[1]
    gap = np.zeros(((table_row << SURFEL_ROW_BITS) - first_surfel, 4), np.float32)
    shapes = [*(part.shapes for part in voxelized), gap, np.array(table, np.float32)]
    lists = (shapes, [part.materials for part in voxelized], keys)
    shape_map, surfel_material_map, key_map = (
        from_list(np.concatenate(parts), SURFEL_ROW_BITS) for parts in lists
    )
    cell_map = from_list(np.concatenate(words).view(np.float32), CELL_ROW_BITS)
    low, high = scene.box - origin
    maps = CascadeMaps(
        cell_map, shape_map, surfel_material_map, key_map, len(voxelized), table_row, low, high
    )
    is_selective = not np.isin(stopped_rays(scene), (0, EVERY_RAY)).all()
    return VoxelScene(
        origin, tuple(voxelized), maps, choose_emitters(voxelized, origin), ("SELECTIVE",) * is_selective
    )
