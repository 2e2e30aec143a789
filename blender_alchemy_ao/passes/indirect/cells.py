"""Sorts the walks' vertices into the cells of a spatial hash (Binder et al. 2019).

``shaders/indirect/radiance_cache.glsl`` makes the same keys. A ray takes the finest cell that has a vertex.
"""

import math
from typing import NamedTuple

import numpy as np

from ...data.constants import (
    CACHE_ROW_BITS,
    CACHE_TIERS,
    CELL_DIRECTIONS,
    CELL_OFFSET,
    FIRST_MIXED_TIER,
    FIRST_TIER_OF_ALL_HOPS,
    SHORT_HOP,
    TIER_SHIFTS,
)
from ...data.view import Vector3
from ...device import textures
from ...device.textures import Texture
from .directions import to_octahedron
from .random_walks import Vertices

_VERTICES_PER_CELL = 3
# With two entries each, about one cell in 500 finds its bucket full. Rays then take the next tier's.
_BUCKETS_PER_CELL = 8
_FOCUS_STEP = 0.5  # of the vertices' spread


class CellGrid(NamedTuple):
    """Cells grow with their distance from the focus, in powers of two."""

    origin: np.ndarray  # in the world. It moves by whole cells, so they stay put when the camera moves
    focus: np.ndarray  # from the origin
    growth: tuple[float, float]  # the size at the focus, and its gain per unit of distance


class Tier(NamedTuple):
    keys: np.ndarray  # of each cell: its bucket's hash, and its checksum
    parents: np.ndarray  # the cell of each vertex or, after the finest tier, of each cell of the tier before


class HashTable(NamedTuple):
    bucket_map: Texture
    bucket_mask: int
    cache_focus: np.ndarray
    cell_growth: tuple[float, float]
    first_tier: int


class Cells:
    def __init__(self, vertices: Vertices, eye: Vector3) -> None:
        self._vertices, self._eye = vertices, eye
        axes = np.abs(vertices.normals).argmax(axis=1)
        facing = np.take_along_axis(vertices.normals, axes[:, None], axis=1)[:, 0]
        self._kinds = (2 * axes + (facing < 0) + 8 * vertices.shaders).astype(np.uint32)
        everything = np.arange(len(axes))
        # Walks may crowd into a corner or spread through a tree, so the first guess is corrected.
        self._lay_out(4 / math.sqrt(len(axes) + 1))
        crowding = (len(axes) + 1) / (len(np.unique(self._keys(everything, 1))) + 1)
        self._lay_out(self.grid.growth[1] * min(max(math.sqrt(_VERTICES_PER_CELL / crowding), 0.25), 4))
        self.tiers: list[Tier] = []
        members = everything
        for tier in range(1, CACHE_TIERS):
            keys, parents = np.unique(self._keys(members, tier), return_inverse=True)
            self.tiers.append(Tier(keys, parents))
            leaders = np.empty(len(keys), np.intp)
            leaders[parents] = members
            members = leaders

    def by_direction(self, chosen: np.ndarray) -> Tier:
        """The cells of some glossy vertices."""
        return Tier(*np.unique(self._keys(chosen, 0), return_inverse=True))

    def table(self, directional: Tier | None = None) -> HashTable:
        """The cells are numbered from 1, through the tiers, with the directional ones last."""
        keys = np.concatenate([tier.keys for tier in (*self.tiers, *filter(None, [directional]))])
        size = 1 << max((_BUCKETS_PER_CELL * len(keys) // 2).bit_length(), CACHE_ROW_BITS)
        buckets, table = (
            (keys >> np.uint64(32)).astype(np.intp) & size - 1,
            np.zeros((size, 2, 2), np.float32),
        )
        entries = np.column_stack([keys & np.uint64(0xFFFFFF), np.arange(1, len(keys) + 1)]).astype(
            np.float32
        )
        waiting = np.arange(len(keys))
        # The last write wins, so coarser cells come before the finer ones, which have those to fall back on.
        for slot in range(2):
            table[buckets[waiting], slot] = entries[waiting]
            waiting = waiting[table[buckets[waiting], slot, 1] != entries[waiting, 1]]
        texture = textures.from_array(table.reshape(-1, 1 << CACHE_ROW_BITS, 4))
        return HashTable(texture, size - 1, self.grid.focus, self.grid.growth, int(directional is None))

    def _lay_out(self, gain: float) -> None:
        points = self._vertices.points
        some = points[:: len(points) // 4096 + 1] if len(points) else np.zeros((1, 3))
        focus = np.median(some, axis=0).astype(float)
        spread = float(np.median(np.linalg.norm(some - focus, axis=1)))
        # In steps, so that the cells stay as they are while a small thing moves.
        gain = _stepped(gain)
        size = _stepped(max(gain * spread, 1e-6 * float(np.abs(focus).max()), 1e-12))
        step = _stepped(_FOCUS_STEP * max(spread, size))
        focus = np.round((focus + self._eye) / step) * step - self._eye
        step = 2.0 ** (math.floor(math.log2(size)) + 10)
        origin = np.round((focus + self._eye) / step) * step
        self.grid = CellGrid(origin, focus + self._eye - origin, (size, gain))
        points = points + (self._eye - origin).astype(np.float32)
        apart = points - self.grid.focus.astype(np.float32)
        sizes = np.float32(size) + np.float32(gain) * np.sqrt(np.einsum("ij,ij->i", apart, apart))
        self._exponents = sizes.view(np.int32) >> 23
        sizes, ranges = (self._exponents << 23).view(np.float32), self._vertices.ranges
        self._hops = (ranges < SHORT_HOP * sizes).astype(np.int32) + (ranges < sizes)
        octants = (self._vertices.directions >= 0) @ np.array((4, 8, 16), np.int32)
        self._hops += octants * (self._hops > 0)
        places = points / sizes[:, None] + np.float32(CELL_OFFSET)
        self._places = np.floor(places.clip(-1e9, 1e9)).astype(np.int32).T.copy()

    def _keys(self, chosen: np.ndarray, tier: int) -> np.ndarray:
        places = self._places.take(chosen, axis=1) >> (TIER_SHIFTS >> 4 * tier & 15)
        x, y, z = (places & 0x7FFFFFFF).view(np.uint32)
        headings = self._hops[chosen] * (tier < FIRST_TIER_OF_ALL_HOPS)
        if not tier:
            bins = (to_octahedron(self._vertices.directions[chosen]) * 0.499 + 0.5) * CELL_DIRECTIONS
            headings = bins.astype(np.int32) @ np.array((1, CELL_DIRECTIONS), np.int32)
        tags = _scrambled((self._exponents[chosen] + 256 * (tier + 8 * headings)).view(np.uint32))
        if tier < FIRST_MIXED_TIER:
            tags += self._kinds[chosen] * np.uint32(0x9E3779B1)
        buckets = x * np.uint32(0x8DA6B343) + y * np.uint32(0xD8163841) + z * np.uint32(0xCB1AB31F) + tags
        checksums = x * np.uint32(0x2545F491) + y * np.uint32(0x632BE5AB) + z * np.uint32(0x85EBCA6B) - tags
        return np.asarray(_scrambled(buckets).astype(np.uint64) << np.uint64(32) | _scrambled(checksums) >> 8)


def _stepped(value: float) -> float:
    return float(2 ** (round(4 * math.log2(value)) / 4))


def _scrambled(seeds: np.ndarray) -> np.ndarray:
    """As in ``shaders/lib/noise.glsl``."""
    seeds = (seeds ^ seeds >> 16) * np.uint32(0x7FEB352D)
    seeds = (seeds ^ seeds >> 15) * np.uint32(0x846CA68B)
    return np.asarray(seeds ^ seeds >> 16)
