"""Turns an output's sums into its mean, and draws the world behind it."""

import math
from typing import NamedTuple

import numpy as np

from ...data.constants import MOST_WORLD_RAYS
from ...data.outputs import Output
from ...data.scene import ShaderTree
from ...data.shot import Shot
from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.convergence import Converged
from ..geometry.scene_buffers import tree_inputs
from .sums import Sums

_DETAIL_RAYS = 8
# Half a sample's weight lies past the outermost one. At the usual filter size, this passes on most of that.
_TAIL = 0.18
_FEWEST_SAMPLES_FOR_THE_TAIL = 8  # with fewer it would blur
# In pixels, for one sample. More samples need less smoothing along strands.
_STRAND_REACH, _LONGEST_STRAND_REACH = 11, 4
_WORK_PER_WORLD_RAY = 16


class Progress(NamedTuple):
    """How far a frame has come."""

    shot: Shot
    sums: Sums
    samples: int
    surfaces: drawing.Mask  # of the latest sample
    converged: Converged | None
    world: ShaderTree
    views: tuple[View, ...]  # over the shutter
    strand_flow: Texture | None


class _SampleShares(NamedTuple):
    count_map: Texture
    converged_map: Texture | None
    samples: tuple[int, int]
    canvas_offset: tuple[int, int]


def pixels(device: drawing.Device, progress: Progress, output: Output, as_picture: bool) -> np.ndarray:
    shot = progress.shot
    if shot.is_single and not output.unfiltered:
        shaded = _add_background(device, progress, output, as_picture)
        return drawing.read_area(shaded, (*shot.areas.canvas_offset, *shot.areas.shown.size))
    return drawing.read_area(mean(device, progress, output, as_picture), (0, 0, *shot.areas.shown.size))


def mean(device: drawing.Device, progress: Progress, output: Output, as_picture: bool) -> Texture:
    """The shown area lies in its lower left corner. A picture's background is left out on a clear film."""
    shot, sums, targets = progress.shot, progress.sums, device.targets
    if output.unfiltered:
        return sums.unfiltered[output]
    # As large as the canvas, so that it can be a target that the other passes are done with.
    result = targets.acquire(shot.areas.canvas.size)
    full = min(progress.samples, shot.full_samples)
    partial = progress.samples - full
    converged = progress.converged.texture if progress.converged else None
    shares = _SampleShares(sums.counts, converged, (full, partial), shot.areas.canvas_offset)
    background, shows_world = _background(shot, output, as_picture)
    inputs = Inputs(
        shares,
        full_map=sums.of(output, is_full=True),
        partial_map=sums.of(output, is_full=False) if partial else None,
        background=background,
    )
    flags = ["PARTIAL"] * bool(partial)
    open_sky = drawing.Mask(
        targets.acquire(shot.areas.canvas.size, textures.DEPTH), (0, 0, *shot.areas.shown.size)
    )
    device.fill_depth(device.programs.get("output/resolve.glsl", flags), [result], open_sky, inputs)
    for view in progress.views if shows_world else ():
        device.fill(
            device.programs.get("output/background.glsl", flags, tree=progress.world.source), [result],
            Inputs(shares, _world_inputs(progress, view, shot.areas.shown)), blend=drawing.ADD, mask=open_sky,
            work=_WORK_PER_WORLD_RAY * _world_rays(progress),
        )  # fmt: skip
    if (output.is_light or output.background is None) and progress.samples > 1 and progress.strand_flow:
        reach = min(_STRAND_REACH / math.sqrt(progress.samples), _LONGEST_STRAND_REACH)
        inputs = Inputs(flow_map=progress.strand_flow, canvas_offset=shot.areas.canvas_offset, reach=reach)
        _filter(device, shot, result, "output/along_strands.glsl", inputs)
    # The plain product stays as it is: without world shadows, no room is far darker than its window.
    if output.is_light and progress.samples > 1 and shot.settings.uses_indirect_light:
        tail = (
            _TAIL
            * min(shot.settings.film.filter_size, 2) ** 2
            / max(progress.samples, _FEWEST_SAMPLES_FOR_THE_TAIL)
        )
        _filter(device, shot, result, "output/filter_tail.glsl", Inputs(tail=tail))
    return result


def _filter(device: drawing.Device, shot: Shot, picture: Texture, file: str, inputs: Inputs) -> None:
    # Of the G-buffer's kind, whose targets are free by now.
    copy = device.targets.acquire(shot.areas.canvas.size, "RGBA32UI")
    mask = drawing.Mask(area=shot.areas.shown.at_origin)
    device.fill(device.programs.get("output/copy_bits.glsl"), [copy], Inputs(mean_map=picture), mask=mask)
    device.fill(
        device.programs.get(file),
        [picture],
        Inputs(inputs, bits_map=copy, size=shot.areas.shown.size),
        mask=mask,
    )


def _add_background(device: drawing.Device, progress: Progress, output: Output, as_picture: bool) -> Texture:
    """Completes the output of a single sample where it lies, on the canvas."""
    shot = progress.shot
    shaded = progress.sums.of(output, is_full=True)
    background, shows_world = _background(shot, output, as_picture)
    if shows_world:
        program = device.programs.get("output/background.glsl", ["SINGLE"], tree=progress.world.source)
        inputs = _world_inputs(progress, shot.view, shot.areas.canvas)
    else:
        program, inputs = device.programs.get("lib/constant.glsl"), Inputs(value=background)
    device.fill(program, [shaded], inputs, mask=progress.surfaces._replace(inverted=True))
    return shaded


def _background(shot: Shot, output: Output, as_picture: bool) -> tuple[tuple[float, ...], bool]:
    """Its even colour, and whether the world is added to that."""
    if as_picture and shot.settings.film.transparent:
        return (0, 0, 0, 0), False
    value = output.background
    return (*[value or 0] * 3, 1), value is None and shot.scene.world_visibility.camera


def _world_inputs(progress: Progress, view: View, window: Rect) -> Inputs:
    shot, rays = progress.shot, _world_rays(progress)
    shifts = np.zeros((MOST_WORLD_RAYS, 4))
    for ray in range(rays):
        shifts[ray, :2] = np.subtract(
            shot.sample(ray * progress.samples // rays).view.corner, shot.view.corner
        )
    return Inputs(
        shot.camera_inputs, view.window(window).uniforms, tree_inputs(progress.world), shifts=shifts,
        rays=rays, weight=1 / len(progress.views),
    )  # fmt: skip


def _world_rays(progress: Progress) -> int:
    """A magnified image is smooth enough for one ray per pixel. A lens, or finer detail, need more."""
    tree, view = progress.world, progress.shot.view
    smooth = tree.is_uniform or 0 < tree.image_width * max(view.pixel) < math.tau / 2
    return min(MOST_WORLD_RAYS if view.lens else 1 if smooth else _DETAIL_RAYS, progress.samples)
