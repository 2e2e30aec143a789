"""Light sampling: a table of emissive surfels, by their power. Few random rays would meet a small one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data.constants import EMITTER_TABLE_SIZE, SURFEL_ROW_BITS
from ...data.view import Vector3
from ...device import textures
from ...device.textures import Texture, from_list
from .voxelization import VoxelizedCascade


class EmitterMaps(NamedTuple):
    emitter_map: Texture
    emitter_pdf_map: Texture


def choose_emitters(voxelized: Sequence[VoxelizedCascade], origin: Vector3) -> EmitterMaps | None:
    """None where no surfel emits."""
    found, first = [], 0
    for index, part in enumerate(voxelized):
        low, cell, _ = part.cascade
        surfels = np.flatnonzero(part.materials[:, 0] + part.materials[:, 1] + part.materials[:, 2])
        faces = part.keys[surfels, 3].astype(int)
        axes = np.eye(3)[faces >> 1]
        centres = low + (part.keys[surfels, :3] + 0.5 + axes * ((faces & 1) - 0.5)[:, None]) * cell
        power = part.materials[surfels, :3].sum(axis=1, dtype=float) * cell**2
        if index:
            # A finer cascade holds the same emitter.
            finer = voxelized[index - 1].cascade.box
            power[((centres > finer[0]) & (centres < finer[1])).all(axis=1)] = 0
        rows = np.column_stack([centres - origin, first + surfels, axes * cell, power])
        # By face, so that even steps through the table take each side of an emitter alike.
        found.append(rows[np.argsort(faces, kind="stable")])
        first += len(part.keys)
    emitters = np.concatenate(found)
    powers = np.cumsum(emitters[:, 7])
    if not len(powers) or not powers[-1]:
        return None
    chosen = np.searchsorted(powers, (np.arange(EMITTER_TABLE_SIZE) + 0.5) / EMITTER_TABLE_SIZE * powers[-1])
    shares = np.bincount(chosen, minlength=len(emitters)) / EMITTER_TABLE_SIZE
    pdfs = np.zeros((first, 4), np.float32)
    pdfs[emitters[:, 3].astype(int)] = np.column_stack([emitters[:, 4:7], shares])
    return EmitterMaps(textures.from_array(emitters[None, chosen, :4]), from_list(pdfs, SURFEL_ROW_BITS))
