"""Reflections of the scene in smooth surfaces, with a ray for each pixel."""

from typing import NamedTuple

import numpy as np

from ...data.sampling import sequence_point
from ...data.shot import Sample
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import GBuffer
from .probes import ProbeMaps
from .radiance_cache import RadianceCache
from .visibility import mirrors_see_the_same

_WORK_PER_RAY = 200


class Reflections(NamedTuple):
    smoothed: Texture
    # A partial sample draws over these, so it still finds neighbours to smooth with. None without mirrors.
    rays: tuple[Texture, Texture] | None
    shown_depth: Texture | None


def trace_reflections(
    device: drawing.Device,
    sample: Sample,
    gbuffer: GBuffer,
    lit: RadianceCache,
    probes: ProbeMaps,
    direct: Texture,
    before: Reflections | None,
) -> Reflections:
    shot, size, get = sample.shot, gbuffer.rect.size, device.programs.get
    is_full = sample.is_full or before is None
    if before and not (is_full or shot.scene_has.mirrors):
        return before
    smoothed = before.smoothed if before else device.targets.acquire(size, "RG32UI")
    rays, across = (before and before.rays) or (device.targets.acquire(size), device.targets.acquire(size))
    x, y, width, height = area = gbuffer.area(shot.areas.shown.grown(1, 1).within(shot.areas.probed))
    polished = drawing.Mask(device.targets.acquire(size, textures.DEPTH), area)
    device.fill_depth(
        get("indirect/reflection_mask.glsl"), [], polished, Inputs(gbuffer.inputs, only_mirrors=not is_full)
    )
    if before is None:
        textures.zero_integers(smoothed)
    if not (before and before.rays):
        drawing.wipe([rays, across])

    # What the camera sees differs from tile to tile, and a transparent layer's G-buffer holds little of it.
    on_screen = not gbuffer.is_layer and not shot.is_tile
    kept_depth = _kept_depth(device, sample, gbuffer, before) if on_screen else None
    marches = on_screen and mirrors_see_the_same(shot.scene, shot.view)
    flags = [*lit.voxels.flags, *["ON_SCREEN"] * on_screen, *["MARCH"] * marches]
    shown = Inputs(shown=(x, y, x + width - 1, y + height - 1))
    inputs = Inputs(
        lit.inputs(gbuffer.view.eye), probes, gbuffer.inputs, shown, direct_map=direct,
        frame_offset=gbuffer.rect[:2],
        shown_depth_map=kept_depth or gbuffer.maps.depth_map,
        scene_size=float(np.linalg.norm(np.ptp(shot.scene.box, axis=0))),
        sequence=sequence_point(sample.index),
    )  # fmt: skip
    device.fill(
        get("indirect/reflect.glsl", flags),
        [rays],
        inputs,
        mask=polished,
        work=_WORK_PER_RAY,
    )
    for source, target, axis, flags in ((rays, across, (1, 0), []), (across, smoothed, (0, 1), ["LAST"])):
        inputs = Inputs(gbuffer.view.uniforms, shown, rays_map=source, axis=axis)
        device.fill(get("indirect/reflection_smooth.glsl", flags), [target], inputs, mask=polished)
    return Reflections(smoothed, (rays, across) if shot.scene_has.mirrors else None, kept_depth)


def _kept_depth(
    device: drawing.Device, sample: Sample, gbuffer: GBuffer, before: Reflections | None
) -> Texture | None:
    """A partial sample leaves holes in the depth, so it uses the last full sample's."""
    if not (sample.shot.has_partial_samples and sample.shot.scene_has.mirrors):
        return None
    if before and not sample.is_full:
        return before.shown_depth
    kept = device.targets.acquire(gbuffer.rect.size, "R32F")
    device.fill(device.programs.get("geometry/copy_depth.glsl"), [kept], Inputs(gbuffer.maps))
    return kept
