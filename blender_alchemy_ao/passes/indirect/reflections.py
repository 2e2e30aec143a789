"""Reflections of the scene in polished surfaces, with a ray for each pixel."""

import numpy as np

from ...data.sampling import GOLDEN_RATIO, radical_inverse
from ...data.shot import Sample
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from .bounces import LitField
from .probes import ProbeMaps
from .visibility import mirrors_see_the_same

_WORK_PER_RAY = 200
_RAY_TARGETS = ("reflected rays", "half smoothed rays")


def reflect(
    device: drawing.Device,
    sample: Sample,
    gbuffer: GBuffer,
    lit: LitField,
    probes: ProbeMaps,
    direct: Texture,
    is_first: bool,
) -> Texture:
    """A partial sample draws over the last one's pixels, so it still finds neighbours to smooth with."""
    shot, size, get = sample.shot, gbuffer.rect.size, device.programs.get
    smoothed = device.targets.get("reflections", size, "RG32UI")
    is_full = sample.is_full or is_first
    if not (is_full or shot.scene_has.mirrors):
        return smoothed
    rays, across = (device.targets.get(name, size) for name in _RAY_TARGETS)
    x, y, width, height = area = gbuffer.area(shot.rect.grown(1, 1).within(shot.gathered))
    polished = drawing.Mask(device.targets.get("mask", size, textures.DEPTH), area)
    device.fill_depth(
        get("indirect/polish_mask.glsl"),
        [],
        polished,
        Inputs(gbuffer.inputs, only_mirrors=not is_full),
    )
    if is_first:
        smoothed.clear(format="UINT", value=(0, 0))
    if is_first or not shot.scene_has.mirrors:
        drawing.wipe([rays, across])

    # What the camera sees differs from tile to tile, and a transparent layer's G-buffer holds little of it.
    on_screen = not gbuffer.name.startswith("layer") and not shot.is_tile
    marches = on_screen and mirrors_see_the_same(shot.scene, shot.view)
    flags = [*lit.field.flags, *["ON_SCREEN"] * on_screen, *["MARCH"] * marches]
    shown = Inputs(shown=(x, y, x + width - 1, y + height - 1))
    inputs = Inputs(
        lit.inputs(gbuffer.view.eye), probes, gbuffer.inputs, shown, direct_map=direct,
        frame_offset=gbuffer.rect[:2],
        shown_depth_map=_shown_depth(device, sample, gbuffer) if on_screen else None,
        scene_size=float(np.linalg.norm(np.ptp(shot.scene.box, axis=0))),
        sequence=(radical_inverse(sample.index), sample.index * GOLDEN_RATIO % 1),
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
    if not shot.scene_has.mirrors:
        device.targets.give_up(*_RAY_TARGETS)
    return smoothed


def _shown_depth(device: drawing.Device, sample: Sample, gbuffer: GBuffer) -> Texture:
    """A partial sample leaves holes in the depth, so it uses the last full sample's."""
    if sample.shot.full_samples == sample.shot.settings.samples or not sample.shot.scene_has.mirrors:
        return gbuffer.maps.depth_map
    kept = device.targets.get("shown depth", gbuffer.rect.size, "R32F")
    if sample.is_full:
        device.fill(device.programs.get("indirect/copy_depth.glsl"), [kept], Inputs(gbuffer.maps))
    return kept
