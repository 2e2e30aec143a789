"""The light that rays bring to the fog: the world's, the emissive meshes' and its own."""

from typing import NamedTuple

import numpy as np

from ...data.constants import FOG_TILES
from ...data.shot import Shot
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media, as_atlas
from ..lights.lights import SceneLights
from .froxels import WORK_PER_FROXEL, FroxelGrid, blurred, where_known

# For each froxel of the grid, and three times that with emitters, whose glow is steep.
# Where fog fills few of them, those share the rays of all.
_RAYS_PER_FROXEL, _MOST_RAYS = 2, 32
# The world's light may come through a small window, which few rays find.
_FAR_BLURS, _NEAR_BLURS = 2, 1


class FogLights(NamedTuple):
    lights: SceneLights  # without the lamps, which have shadow maps
    query: Binding | None  # without it, only the fog itself is in the way


def traced_light(
    device: drawing.Device, shot: Shot, media: Media, grid: FroxelGrid, given: FogLights
) -> Texture:
    eye, (lights, query) = shot.view.eye, given
    filled = grid.filled(device, media.inputs(eye), device.black, (1, 1, 1, 1))
    share = grid.read(filled.froxel_scattering_map)[..., :3].any(axis=-1).mean()
    each = _RAYS_PER_FROXEL * shot.light_rounds * (3 if lights.emitters else 1)
    rays = round(min(each / max(share, 1e-9), _MOST_RAYS))
    seen, far, near = lights.seen_from(eye), grid.new_atlas(), grid.new_atlas()
    flags = [
        *grid.flags,
        *seen.flags,
        *["GLOWS"] * media.glows,
        *((*query.flags, "RAY_QUERY") if query else ()),
    ]
    inputs = Inputs(
        query and query.inputs, shot.view.uniforms, shot.camera_inputs, seen.inputs, lights.world_inputs,
        media.inputs(eye), grid.layout, filled, rays=rays,
        seen_map=grid.seen_depths(device, shot, query),
    )  # fmt: skip
    program = device.programs.get("volumes/traced.glsl", flags, tree=lights.world.source)
    device.fill(program, [far, near], inputs, work=(rays + 1) * WORK_PER_FROXEL)
    light = _spread(grid.read(far), _FAR_BLURS)
    if lights.emitters:
        light += _spread(grid.read(near), _NEAR_BLURS)
    return textures.from_array(as_atlas(light, FOG_TILES))


def _spread(light: np.ndarray, passes: int) -> np.ndarray:
    """Each pass weighs four columns evenly, which cancels the pattern of their rays."""
    for _ in range(passes):
        for axis in (1, 2):
            rows = np.moveaxis(light, axis, 0)
            padded = np.concatenate([rows[:1], rows, rows[-1:]])
            rows[:] = (padded[:-2] + padded[2:]) * np.float32(0.5)
        blurred(light)
    return where_known(light)
