"""Lays the media's voxels out in textures, with a tree of boxes over them. See ``shaders/lib/media.glsl``."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data.constants import MEDIA_ATLAS_WIDTH, MEDIUM_TEXELS, MOST_MEDIA
from ...data.scene import Medium
from ...data.view import Vector3, box_corners, box_matrix
from ...device import textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ...errors import RenderError

_CORNERS = np.column_stack([box_corners(np.array([(0, 0, 0), (1, 1, 1)])), np.ones(8)])
_MOST_IN_A_GROUP = 4


class Baked(NamedTuple):
    to_object: np.ndarray  # from the unit cube
    voxels: np.ndarray  # extinction, scattering and emission; each by z, y and x


class _MediaInputs(NamedTuple):
    extinction_map: Texture
    scattering_map: Texture
    glow_map: Texture
    media: int
    media_eye: Vector3


@dataclass(frozen=True, eq=False)
class Media:
    maps: tuple[Texture, Texture, Texture]  # extinction, scattering and emission
    rows: int  # of the table
    corners: np.ndarray  # of each one's box, in the world
    endless: np.ndarray | None  # the mean extinction and emission of the world's
    scatters: bool
    glows: bool

    def inputs(self, eye: Vector3) -> Inputs:
        return Inputs(_MediaInputs(*self.maps, self.rows, eye))


def check_count(media: int) -> None:
    if media > MOST_MEDIA:
        raise RenderError(
            f"The scene has {media:,} volumes or parts of them, and the limit is {MOST_MEDIA:,}"
        )


def gathered(placed: Sequence[tuple[Medium, Baked]], *, has_endless: bool) -> Media:
    """The world's is the first."""
    check_count(len(placed) - has_endless)
    to_world = np.array(
        [np.vstack([medium.record[:3], (0, 0, 0, 1)]) @ own.to_object for medium, own in placed]
    )
    corners = _CORNERS @ to_world[:, :3].swapaxes(1, 2)
    rows: list[int | _Group] = [*range(has_endless), *_tree(corners, np.arange(has_endless, len(placed)))]
    table = np.zeros((len(rows), MEDIUM_TEXELS, 4), np.float32)
    # Instances share their voxels.
    blocks = {id(own): _as_block(own.voxels) for _, own in placed}
    first_row = -(-len(rows) * MEDIUM_TEXELS // MEDIA_ATLAS_WIDTH)
    atlas, places = _packed(list(blocks.values()), first_row)
    if len(atlas) > textures.max_size():
        raise RenderError(
            f"The scene's {len(placed):,} volumes have too many voxels for the GPU's largest texture"
        )
    place_of = dict(zip(blocks, places, strict=True))
    for texels, row in zip(table, rows, strict=True):
        if isinstance(row, _Group):
            texels[:3], texels[4, 3] = np.linalg.inv(row.to_world)[:3], row.held
            continue
        medium, own = placed[row]
        depth, height, width = own.voxels.shape[1:4]
        texels[:3], texels[3] = (
            np.linalg.inv(to_world[row])[:3],
            (width, height, depth, blocks[id(own)].shape[1] // width),
        )
        texels[4] = *place_of[id(own)], medium.density_scale, -(has_endless and not row)
        texels[5, 0] = medium.density_scale * medium.glows
    atlas.reshape(-1, 12)[: table.size // 4, :4] = table.reshape(-1, 4)
    extinction, scattering, emission = map(textures.from_array, np.split(atlas, 3, axis=2))
    endless = placed[0][1].voxels[::2, ..., :3].mean(axis=(1, 2, 3)) if has_endless else None
    scatters = any(block[..., 4:8].any() for block in blocks.values())
    glows = any(block[..., 8:].any() for block in blocks.values())
    return Media((extinction, scattering, emission), len(rows), corners, endless, scatters, glows)


class _Group(NamedTuple):
    to_world: np.ndarray
    held: int  # the rows after it that lie in its box


def _tree(corners: np.ndarray, members: np.ndarray) -> Iterator[int | _Group]:
    if len(members) <= _MOST_IN_A_GROUP:
        yield from members.tolist()
        return
    centres = corners[members].mean(axis=1)
    for half in np.array_split(members[centres[:, np.ptp(centres, axis=0).argmax()].argsort()], 2):
        rows, low, high = (
            list(_tree(corners, half)),
            corners[half].min(axis=(0, 1)),
            corners[half].max(axis=(0, 1)),
        )
        yield from (_Group(box_matrix(low, high - low), len(rows)), *rows)


def _as_block(voxels: np.ndarray) -> np.ndarray:
    """With the three maps' channels side by side."""
    return as_atlas(
        np.concatenate(voxels, axis=-1), min(MEDIA_ATLAS_WIDTH // voxels.shape[3], voxels.shape[1])
    )


def _packed(blocks: Sequence[np.ndarray], first_row: int) -> tuple[np.ndarray, list[tuple[int, int]]]:
    """On shelves, the highest first. With the corner of each."""
    places, x, y, top = [(0, 0)] * len(blocks), MEDIA_ATLAS_WIDTH, 0, first_row
    for number in sorted(range(len(blocks)), key=lambda number: -len(blocks[number])):
        height, width = blocks[number].shape[:2]
        if x + width > MEDIA_ATLAS_WIDTH:
            x, y, top = 0, top, top + height
        places[number], x = (x, y), x + width
    atlas = np.zeros((top, MEDIA_ATLAS_WIDTH, blocks[0].shape[2]), np.float32)
    for block, (x, y) in zip(blocks, places, strict=True):
        atlas[y : y + block.shape[0], x : x + block.shape[1]] = block
    return atlas, places


def as_atlas(voxels: np.ndarray, columns: int) -> np.ndarray:
    """The slices side by side, in rows of so many."""
    _, height, width, channels = voxels.shape
    rows = np.pad(voxels, ((0, -len(voxels) % columns), (0, 0), (0, 0), (0, 0))).reshape(
        -1, columns, height, width, channels
    )
    return rows.transpose(0, 2, 1, 3, 4).reshape(-1, columns * width, channels)
