"""Turns an output's sums into its mean, and draws the world behind it."""

import math
from typing import Any

import numpy as np

from ...data.view import Rect
from ...device import drawing, textures
from ...device.textures import Texture
from ...frame import Frame
from ..geometry.scene_buffers import tree_inputs
from .kinds import KINDS
from .outputs import counts_of, result_of, sum_of

_MOST_WORLD_RAYS = 32  # as in shaders/output/background.glsl
_DETAIL_RAYS = 8


def resolve(device: drawing.Device, frame: Frame, name: str, as_picture: bool) -> Texture:
    """The result lasts until the next call. A picture's background is left out on a transparent film."""
    kind, targets = KINDS[name], device.targets
    mean = result_of(targets, frame, name)
    if kind.unfiltered:
        return mean
    full = min(frame.samples, frame.full_samples)
    inputs: dict[str, Any] = {
        "full_map": sum_of(targets, frame, name, partial=False),
        "count_map": counts_of(targets, frame),
        "samples": (full, frame.samples - full),
        "canvas_offset": frame.canvas_offset,
    }
    flags = ["PARTIAL"] * (frame.samples > full)
    if flags and frame.settled:
        inputs |= {
            "partial_map": sum_of(targets, frame, name, partial=True),
            "settled_map": frame.settled.texture,
        }
    background, shows_world = _background(frame, name, as_picture)
    open_sky = drawing.Mask(targets.get("open sky", frame.rect.size, textures.DEPTH))
    device.fill_depth(
        device.programs.get("output/resolve.glsl", flags),
        [mean],
        open_sky,
        inputs | {"background": background},
    )
    if shows_world:
        program = device.programs.get("output/background.glsl", flags, tree=frame.environment.tree.source)
        device.fill(
            program, [mean], inputs | _world_inputs(frame, frame.rect), blend=drawing.ADD, mask=open_sky
        )
    return mean


def add_background(device: drawing.Device, frame: Frame, name: str, as_picture: bool) -> Texture:
    """Completes the output of a single sample where it lies, on the canvas."""
    shaded = sum_of(device.targets, frame, name, partial=False)
    background, shows_world = _background(frame, name, as_picture)
    if shows_world:
        program = device.programs.get(
            "output/background.glsl", ["SINGLE"], tree=frame.environment.tree.source
        )
        inputs = _world_inputs(frame, frame.canvas)
    else:
        program, inputs = device.programs.get("output/constant.glsl"), {"value": background}
    device.fill(program, [shaded], inputs, mask=frame.surfaces._replace(inverted=True))
    return shaded


def _background(frame: Frame, name: str, as_picture: bool) -> tuple[tuple[float, ...], bool]:
    """Its even colour, and whether the world is added to that."""
    if as_picture and frame.settings.film.transparent:
        return (0, 0, 0, 0), False
    value = KINDS[name].background
    return (*[value or 0] * 3, 1), value is None


def _world_inputs(frame: Frame, window: Rect) -> dict[str, Any]:
    view = frame.view.window(window).uniforms
    return frame.inputs | view | tree_inputs(frame.environment.tree) | _world_rays(frame)


def _world_rays(frame: Frame) -> dict[str, Any]:
    """A magnified image is smooth enough for one ray per pixel. A lens, or finer detail, need more."""
    tree = frame.environment.tree
    smooth = tree.is_uniform or 0 < tree.image_width * max(frame.view.pixel) < math.tau / 2
    most = _MOST_WORLD_RAYS if frame.view.lens else 1 if smooth else _DETAIL_RAYS
    rays = min(most, frame.samples)
    shifts = np.zeros((_MOST_WORLD_RAYS, 4))
    for ray in range(rays):
        shifts[ray, :2] = np.subtract(
            frame.sample_view(ray * frame.samples // rays).corner, frame.view.corner
        )
    return {"shifts": shifts, "rays": rays}
