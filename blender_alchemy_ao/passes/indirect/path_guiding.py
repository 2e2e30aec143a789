"""Path guiding: learns from the walks which directions the light comes from, for each tile of the frame.

Rays then favour those, which finds windows, softboxes and sunlit patches alike. Within a bin of directions
they follow the world's brightness, so a small bright spot casts a sharp shadow.
"""

from typing import NamedTuple

import numpy as np

from ...data.constants import GUIDE_BINS
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..world.environment import Environment
from .directions import bins_of
from .random_walks import Walks

# A tent filter over the neighbouring tiles: each is listed as often as it counts.
_NEIGHBOURS = (-2, -1, -1, 0, 0, 0, 1, 1, 2)
# Few walks leave at a grazing angle, so every direction is taken to be this open, as a share of the mean.
_UNSEEN_OPENNESS = 0.15
_EVEN_SHARE = 0.2  # of a bin's rays, for the light that does not come from the world
_FRAME_SHARE = 0.1  # of a tile's rays, which go by the whole frame's light
# By entry and bin: exponential times, evenly spread for each bin.
_RACE_TIMES = -np.log(
    (
        np.random.default_rng(0).random((GUIDE_BINS, GUIDE_BINS)).argsort(axis=0)
        + np.linspace(0.1, 0.9, GUIDE_BINS)
    )
    / GUIDE_BINS
)


class Sky(NamedTuple):
    """The world, as ``shaders/indirect/light_sampling.glsl`` reads it."""

    texture: Texture
    brightness: np.ndarray  # of each bin


def bake_sky(device: drawing.Device, environment: Environment) -> Sky:
    target = textures.create((GUIDE_BINS, GUIDE_BINS))
    device.fill(device.programs.get("indirect/sky_bake.glsl"), [target], Inputs(environment.maps))
    texels = drawing.read_whole(target)
    solid_angles = texels[..., 3].astype(float)
    flux = texels[..., :3] @ np.full(3, 1 / 3) * solid_angles
    texels[..., 3] = _tables((1 - _EVEN_SHARE) * _shares(flux) + _EVEN_SHARE / GUIDE_BINS)
    return Sky(textures.from_array(texels), flux.sum(axis=1) / solid_angles.sum(axis=1))


def world_guide(walks: Walks, sky: Sky) -> Texture:
    """One row, for anywhere: the directions in which the world's light gets in."""
    openness = sum(
        np.bincount(bins_of(step.directions[~step.hits]), step.transmittance[~step.hits], GUIDE_BINS)
        for step in walks.steps
    )
    # Each entry holds a race among the bins. In a table that is in order, one walk more or less would shift
    # every entry, and the whole room would flicker when a small thing moves.
    choices = ((_from_world(np.asarray(openness), sky) + 1e-200) / _RACE_TIMES).argmax(axis=1)
    return textures.from_array((choices + GUIDE_BINS * np.bincount(choices, minlength=GUIDE_BINS))[None])


def tile_guide(walks: Walks, tiles: tuple[int, int], sky: Sky, brightness: np.ndarray) -> Texture:
    """A row for each tile. `brightness` is that of the walks' vertices."""
    first = walks.steps[0]
    places, hits, size = (
        walks.tiles * GUIDE_BINS + bins_of(first.directions),
        first.hits,
        (*tiles[::-1], GUIDE_BINS),
    )
    openness = np.bincount(places[~hits], first.transmittance[~hits], np.prod(size))
    bounced = np.bincount(places[hits], first.transmittance[hits] * brightness[walks.landings], np.prod(size))
    light = _from_world(openness.reshape(size), sky) + bounced.reshape(size)
    # A small light is missed in some tiles, and found in their neighbours. Roots keep a sunlit tile from
    # outweighing a dark one beside it, and a tile that has found no light from outweighing one that has.
    light /= np.sqrt(np.maximum(light.sum(axis=2, keepdims=True), 1e-300))
    for axis in (0, 1):
        around = np.arange(size[axis])[:, None] + _NEIGHBOURS
        light = light.take(around, axis, mode="clip").sum(axis + 1)
    shares = _shares(light.reshape(-1, GUIDE_BINS))
    return textures.from_array(_tables((1 - _FRAME_SHARE) * shares + _FRAME_SHARE * shares.mean(axis=0)))


def _from_world(openness: np.ndarray, sky: Sky) -> np.ndarray:
    return np.asarray((openness + _UNSEEN_OPENNESS * openness.mean(axis=-1, keepdims=True)) * sky.brightness)


def _tables(light: np.ndarray) -> np.ndarray:
    """Each choice of a row gets a whole number of its table's entries, so that its pdf is known exactly."""
    ends = np.rint(np.cumsum(_shares(light + 1e-200), axis=1) * GUIDE_BINS).astype(int)
    entries = np.diff(ends, axis=1, prepend=0)
    choices = np.repeat(np.tile(np.arange(GUIDE_BINS), len(entries)), entries.reshape(-1))
    return np.asarray(choices.reshape(entries.shape) + GUIDE_BINS * entries)


def _shares(light: np.ndarray) -> np.ndarray:
    return np.asarray(light / np.maximum(light.sum(axis=-1, keepdims=True), 1e-300))
