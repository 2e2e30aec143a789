"""The lattices of a scene, joined for the GPU. Each is kept until it or the scene changes."""

import zlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.scene import SceneData
from ...data.view import Vector3, as_vector
from ...device.drawing import Device
from ...device.textures import Texture
from ..geometry.surfaces import Geometry
from . import cells
from .crossings import FilledLattice, fill_lattice
from .emitters import EmitterMaps, choose_emitters
from .layout import Lattice
from .rows import CELLS_PER_ROW, SURFELS_PER_ROW, in_rows, size_for
from .visibility import EVERY_RAY, stopped_rays

# Times the resolution squared, per lattice. A word has room for 2^23 in all.
_MOST_SURFELS = 60


class LatticeMaps(NamedTuple):
    """What ``shaders/indirect/lattice.glsl`` and ``surfels.glsl`` declare."""

    cell_map: Texture
    shape_map: Texture
    look_map: Texture
    key_map: Texture
    lattices: int
    table_row: int
    scene_low: np.ndarray
    scene_high: np.ndarray


@dataclass(frozen=True, eq=False)
class Field:
    origin: Vector3  # of the space that the shaders place the lattices in
    filled: tuple[FilledLattice, ...]
    maps: LatticeMaps
    emitters: EmitterMaps | None
    flags: tuple[str, ...]  # for the programs that trace it

    @property
    def aiming_flags(self) -> tuple[str, ...]:
        """For the programs that also aim at its emitters."""
        return self.flags + ("EMITTERS",) * bool(self.emitters)

    @property
    def surfels(self) -> int:
        return sum(len(part.keys) for part in self.filled)

    @property
    def bytes(self) -> int:
        return (64 if self.emitters else 48) * self.surfels + sum(part.words.nbytes for part in self.filled)


class FieldPass:
    def __init__(self, device: Device, geometry: Geometry) -> None:
        self._device = device
        self._geometry = geometry
        self._contents: Hashable = None
        self._filled: dict[Lattice, FilledLattice] = {}
        self._field: Field | None = None

    def release(self) -> None:
        self._filled, self._field = {}, None

    def prepare(self, lattices: tuple[Lattice, ...], contents: Hashable, resolution: int) -> Field:
        if (contents, resolution) != self._contents:
            self.release()
            self._contents = contents, resolution
        if self._field is None or lattices != tuple(self._filled):
            self._field, most = None, _MOST_SURFELS * resolution**2
            self._filled = {
                lattice: self._filled.get(lattice)
                or fill_lattice(self._device, self._geometry, lattice, most)
                for lattice in lattices
            }
            self._field = _joined(list(self._filled.values()), self._geometry.scene)
        return self._field


def contents_of(scene: SceneData) -> Hashable:
    """Changes when a lattice of the scene would."""
    trees = {key: tree.signature for key, tree in scene.materials.items()}
    looks = tuple(
        (look.mesh.digest, instances, stopped, *map(trees.get, look.materials))
        for (look, _, instances), stopped in zip(scene.groups, stopped_rays(scene).tolist(), strict=True)
    )
    return looks, zlib.crc32(np.ascontiguousarray(scene.records).data)


def _joined(filled: Sequence[FilledLattice], scene: SceneData) -> Field:
    origin = as_vector(filled[0].lattice.box.mean(axis=0))
    table, words, keys, first_cell, first_surfel = [], [], [], 0, 0
    for index, part in enumerate(filled):
        low, cell, size = part.lattice
        cells_from_origin = np.floor(np.divide(low, cell)) % 1024
        table += [(*np.subtract(low, origin), cell), (*size, first_cell), (*cells_from_origin, 0)]
        words.append(cells.counted_from(part.words, first_surfel))
        keys.append(part.keys + np.array((0, 0, 0, 8 * index), np.float32))
        first_cell, first_surfel = first_cell + len(part.words), first_surfel + len(part.keys)
    table_row = size_for(first_surfel, SURFELS_PER_ROW)[1]
    gap = np.zeros((table_row * SURFELS_PER_ROW - first_surfel, 4), np.float32)
    shapes = [*(part.shapes for part in filled), gap, np.array(table, np.float32)]
    lists = (shapes, [part.looks for part in filled], keys)
    shape_map, look_map, key_map = (in_rows(np.concatenate(parts), SURFELS_PER_ROW) for parts in lists)
    cell_map = in_rows(np.concatenate(words).view(np.float32), CELLS_PER_ROW)
    low, high = scene.box - origin
    maps = LatticeMaps(cell_map, shape_map, look_map, key_map, len(filled), table_row, low, high)
    is_selective = not np.isin(stopped_rays(scene), (0, EVERY_RAY)).all()
    return Field(origin, tuple(filled), maps, choose_emitters(filled, origin), ("SELECTIVE",) * is_selective)
