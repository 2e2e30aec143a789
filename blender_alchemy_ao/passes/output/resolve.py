"""Turns an output's sums into its mean, and draws the world behind it."""

import math
from typing import NamedTuple

import numpy as np

from ...data.scene import ShaderTree
from ...data.shot import Shot
from ...data.view import Rect, View
from ...device import drawing, textures
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import Settled
from ..geometry.scene_buffers import tree_inputs
from .kinds import KINDS
from .outputs import counts_of, result_of, sum_of

_MOST_WORLD_RAYS = 32  # as in shaders/output/background.glsl
_DETAIL_RAYS = 8
_WORK_PER_WORLD_RAY = 16


class Progress(NamedTuple):
    """How far a frame has come."""

    shot: Shot
    samples: int
    surfaces: drawing.Mask  # of the latest sample
    settled: Settled | None
    world: ShaderTree
    views: tuple[View, ...]  # over the shutter


class _SampleShares(NamedTuple):
    count_map: Texture
    settled_map: Texture | None
    samples: tuple[int, int]
    canvas_offset: tuple[int, int]


class ResolvePass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def pixels(self, progress: Progress, name: str, as_picture: bool) -> np.ndarray:
        shot = progress.shot
        if shot.is_single and not KINDS[name].unfiltered:
            shaded = self._add_background(progress, name, as_picture)
            return drawing.read_area(shaded, (*shot.canvas_offset, *shot.rect.size))
        return drawing.read_area(self.mean(progress, name, as_picture), (0, 0, *shot.rect.size))

    def mean(self, progress: Progress, name: str, as_picture: bool) -> Texture:
        """The result lasts until the next call. A picture's background is left out on a transparent film."""
        device, shot, targets = self._device, progress.shot, self._device.targets
        mean = result_of(targets, shot, name)
        if KINDS[name].unfiltered:
            return mean
        full = min(progress.samples, shot.full_samples)
        partial = progress.samples - full
        settled = progress.settled.texture if progress.settled else None
        shares = _SampleShares(counts_of(targets, shot), settled, (full, partial), shot.canvas_offset)
        background, shows_world = _background(shot, name, as_picture)
        inputs = Inputs(
            shares,
            full_map=sum_of(targets, shot, name, partial=False),
            partial_map=sum_of(targets, shot, name, partial=True) if partial else None,
            background=background,
        )
        flags = ["PARTIAL"] * bool(partial)
        open_sky = drawing.Mask(
            targets.get("mask", shot.canvas.size, textures.DEPTH), (0, 0, *shot.rect.size)
        )
        device.fill_depth(device.programs.get("output/resolve.glsl", flags), [mean], open_sky, inputs)
        for view in progress.views if shows_world else ():
            device.fill(
                device.programs.get("output/background.glsl", flags, tree=progress.world.source), [mean],
                Inputs(shares, _world_inputs(progress, view, shot.rect)), blend=drawing.ADD, mask=open_sky,
                work=_WORK_PER_WORLD_RAY * _world_rays(progress),
            )  # fmt: skip
        return mean

    def _add_background(self, progress: Progress, name: str, as_picture: bool) -> Texture:
        """Completes the output of a single sample where it lies, on the canvas."""
        device, shot = self._device, progress.shot
        shaded = sum_of(device.targets, shot, name, partial=False)
        background, shows_world = _background(shot, name, as_picture)
        if shows_world:
            program = device.programs.get("output/background.glsl", ["SINGLE"], tree=progress.world.source)
            inputs = _world_inputs(progress, shot.view, shot.canvas)
        else:
            program, inputs = device.programs.get("output/constant.glsl"), Inputs(value=background)
        device.fill(program, [shaded], inputs, mask=progress.surfaces._replace(inverted=True))
        return shaded


def _background(shot: Shot, name: str, as_picture: bool) -> tuple[tuple[float, ...], bool]:
    """Its even colour, and whether the world is added to that."""
    if as_picture and shot.settings.film.transparent:
        return (0, 0, 0, 0), False
    value = KINDS[name].background
    return (*[value or 0] * 3, 1), value is None and shot.scene.world_visibility.camera


def _world_inputs(progress: Progress, view: View, window: Rect) -> Inputs:
    shot, rays = progress.shot, _world_rays(progress)
    shifts = np.zeros((_MOST_WORLD_RAYS, 4))
    for ray in range(rays):
        shifts[ray, :2] = np.subtract(
            shot.sample(ray * progress.samples // rays).view.corner, shot.view.corner
        )
    return Inputs(
        shot.tree_context, view.window(window).uniforms, tree_inputs(progress.world), shifts=shifts,
        rays=rays, weight=1 / len(progress.views),
    )  # fmt: skip


def _world_rays(progress: Progress) -> int:
    """A magnified image is smooth enough for one ray per pixel. A lens, or finer detail, need more."""
    tree, view = progress.world, progress.shot.view
    smooth = tree.is_uniform or 0 < tree.image_width * max(view.pixel) < math.tau / 2
    return min(_MOST_WORLD_RAYS if view.lens else 1 if smooth else _DETAIL_RAYS, progress.samples)
