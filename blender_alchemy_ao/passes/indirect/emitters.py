"""Chooses emissive surfels by their power, for rays to aim at. By chance, few would meet a small one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...data.view import Vector3
from ...device import textures
from ...device.textures import Texture
from .crossings import FilledLattice
from .rows import SURFELS_PER_ROW, in_rows

_AIMS = 1024  # as in shaders/indirect/emitters.glsl


class EmitterMaps(NamedTuple):
    aim_map: Texture
    aim_density_map: Texture


def choose_emitters(filled: Sequence[FilledLattice], origin: Vector3) -> EmitterMaps | None:
    """None where no surfel emits."""
    found, first = [], 0
    for index, part in enumerate(filled):
        low, cell, _ = part.lattice
        surfels = np.flatnonzero(part.looks[:, 0] + part.looks[:, 1] + part.looks[:, 2])
        faces = part.keys[surfels, 3].astype(int)
        axes = np.eye(3)[faces >> 1]
        centres = low + (part.keys[surfels, :3] + 0.5 + axes * ((faces & 1) - 0.5)[:, None]) * cell
        power = part.looks[surfels, :3].sum(axis=1, dtype=float) * cell**2
        if index:
            # A finer lattice holds the same emitter.
            finer = filled[index - 1].lattice.box
            power[((centres > finer[0]) & (centres < finer[1])).all(axis=1)] = 0
        rows = np.column_stack([centres - origin, first + surfels, axes * cell, power])
        # By face, so that even steps through the table take each side of an emitter alike.
        found.append(rows[np.argsort(faces, kind="stable")])
        first += len(part.keys)
    emitters = np.concatenate(found)
    powers = np.cumsum(emitters[:, 7])
    if not len(powers) or not powers[-1]:
        return None
    chosen = np.searchsorted(powers, (np.arange(_AIMS) + 0.5) / _AIMS * powers[-1])
    shares = np.bincount(chosen, minlength=len(emitters)) / _AIMS
    densities = np.zeros((first, 4), np.float32)
    densities[emitters[:, 3].astype(int)] = np.column_stack([emitters[:, 4:7], shares])
    return EmitterMaps(textures.from_array(emitters[None, chosen, :4]), in_rows(densities, SURFELS_PER_ROW))
