"""Ties the emitters' pieces to the ray query's hits. ``shaders/lights/emitter_hits.glsl`` has the layout."""

from typing import NamedTuple

import numpy as np

from ...data.constants import EVEN_PIECE, ITEM_ROW_BITS, STAND_IN_PIECE, VARYING_PIECE
from ...data.scene import SceneData
from ...device import textures
from ...device.textures import Texture
from ..rays.ray_scene import RayScene
from .emitter_pieces import EmissiveParts, items_of, varies
from .emitters import Emitters


class EmitterHits(NamedTuple):
    emitter_hit_map: Texture
    emitter_lists: tuple[int, int]
    has_varying: bool  # some piece's material must be run where it is sampled


def emitter_hits(scene: SceneData, rays: RayScene, parts: EmissiveParts, emitters: Emitters) -> EmitterHits:
    pieces, count = emitters.pieces, len(emitters.leaves)
    numbers = {(shader.material, shader.shape): number for number, shader in enumerate(rays.parts.shaders)}
    materials = [group.batch_key.materials[slot] for group, slot in parts]
    shaders = np.array(
        [numbers[key, group.batch_key.mesh.shape] for key, (group, _) in zip(materials, parts, strict=True)]
    )[pieces.parts]
    # A hit tells only its shader, so all parts with that are weighed alike.
    standing_in = np.unique(shaders[pieces.stands_in])
    is_varying = np.array([varies(scene.materials[key]) for key in materials])[pieces.parts]
    weighings = np.select(
        [np.isin(shaders, standing_in), is_varying], [STAND_IN_PIECE, VARYING_PIECE], EVEN_PIECE
    )
    records, items = items_of(pieces, parts, rays)
    texels = np.column_stack(
        [pieces.corners[..., 3:].reshape(-1, 6), items, emitters.leaves, weighings, np.zeros((count, 2))]
    )
    keys = np.column_stack([shaders, records, items[:, 1], pieces.first_cuts])[weighings != STAND_IN_PIECE]
    sentinels = np.column_stack([standing_in, np.full((len(standing_in), 3), -1)])
    primitives = np.unique(np.concatenate([keys, sentinels]), axis=0)
    cuts = emitters.cuts.copy()
    cuts[pieces.last_cuts, 3] = -2 - np.arange(count)
    return EmitterHits(
        textures.from_lists([texels.reshape(-1, 4), primitives.astype(float), cuts], ITEM_ROW_BITS),
        (3 * count, 3 * count + len(primitives)),
        VARYING_PIECE in weighings,
    )
