"""Adds one sample to the sum of each output: the lit picture, its parts, and the data passes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...data.shot import Sample, Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.programs import Program
from ...device.textures import Targets, Texture
from ..geometry.depth_range import visible_depths
from ..geometry.gbuffer import GBuffer, GBufferPass
from ..occlusion.stages import Stages
from ..world.environment import EnvironmentMaps
from .kinds import KINDS


class Light(NamedTuple):
    """What falls on each pixel of a G-buffer."""

    world: EnvironmentMaps
    direct: Texture
    occlusion: Stages


def sum_of(targets: Targets, shot: Shot, name: str, partial: bool) -> Texture:
    return targets.get(f"{'partial' if partial else 'full'} sum of {name}", shot.canvas.size)


def counts_of(targets: Targets, shot: Shot) -> Texture:
    return targets.get("sample counts", shot.canvas.size, "RG32F")


def result_of(targets: Targets, shot: Shot, name: str) -> Texture:
    return targets.get(name if KINDS[name].unfiltered else "mean", shot.rect.size)


class OutputPass:
    def __init__(self, device: drawing.Device, gbuffer: GBufferPass) -> None:
        self._device = device
        self._gbuffer = gbuffer

    def write_undithered(self, sample: Sample, world: EnvironmentMaps) -> None:
        """Dither would make noise of the unfiltered outputs. They take the first half opaque surface."""
        if _has_unfiltered(sample) and _is_dithered(sample.shot):
            cut = replace(sample, tree_context=sample.tree_context._replace(dither=(0, 0)))
            self._write_unfiltered(sample.shot, self._gbuffer.draw(cut), world)

    def add(self, sample: Sample, gbuffer: GBuffer, light: Light) -> None:
        shot, partial, surfaces = sample.shot, not sample.is_full, gbuffer.mask(sample.shot.rect)
        if _has_unfiltered(sample) and not _is_dithered(shot):
            self._write_unfiltered(shot, gbuffer, light.world)
        if not shot.is_single:
            self._device.fill(
                self._device.programs.get("output/constant.glsl"), [counts_of(self._device.targets, shot)],
                Inputs(value=(not partial, partial, 0, 0)), blend=drawing.ADD, clear=not sample.index,
                mask=surfaces,
            )  # fmt: skip
        for name in (name for name in shot.outputs if not KINDS[name].unfiltered):
            program, inputs = (self._data if KINDS[name].quantity else self._lit)(shot, name, gbuffer, light)
            target = sum_of(self._device.targets, shot, name, partial)
            if shot.is_single:
                self._device.fill(program, [target], inputs, mask=surfaces)
            else:
                first = sample.index in (0, shot.full_samples)
                self._device.fill(program, [target], inputs, blend=drawing.ADD, clear=first, mask=surfaces)

    def _lit(self, shot: Shot, name: str, gbuffer: GBuffer, light: Light) -> tuple[Program, Inputs]:
        occlusion, black = light.occlusion.get(KINDS[name].occlusion), self._device.black
        switches = {
            "OCCLUDED": True,
            "DIRECTIONAL": shot.settings.use_bent_normals,
            "MULTI_BOUNCE": shot.settings.use_multi_bounce,
        }
        flags = [flag for flag, on in switches.items() if on and occlusion]
        return self._device.programs.get("output/lighting.glsl", flags), Inputs(
            gbuffer.inputs,
            light.world,
            occlusion.maps if occlusion else None,
            direct_map=black if name == "AMBIENT" else light.direct,
            emission_map=black if name == "AMBIENT" else gbuffer.maps.emission_map,
            occluded_from=shot.view.size[0] / 2 - shot.canvas.x if name == "SPLIT" else 0,
            tint=shot.settings.tint,
        )

    def _data(self, shot: Shot, name: str, gbuffer: GBuffer, light: Light) -> tuple[Program, Inputs]:
        source = gbuffer.maps.emission_map if name == "EMISSION" else light.direct
        if occlusion := light.occlusion.get(KINDS[name].occlusion):
            source = occlusion.textures[0]
        inputs = Inputs(
            gbuffer.inputs, light.world, _scaling(shot, name), source_map=source, canvas_offset=(0, 0)
        )
        return self._device.programs.get("output/data.glsl", [KINDS[name].quantity]), inputs

    def _write_unfiltered(self, shot: Shot, gbuffer: GBuffer, world: EnvironmentMaps) -> None:
        for name in (name for name in shot.outputs if KINDS[name].unfiltered):
            inputs = Inputs(
                gbuffer.inputs, world, _scaling(shot, name), source_map=self._device.black,
                canvas_offset=shot.canvas_offset, background=KINDS[name].background,
            )  # fmt: skip
            program = self._device.programs.get("output/data.glsl", [KINDS[name].quantity, "UNFILTERED"])
            self._device.fill(program, [result_of(self._device.targets, shot, name)], inputs)


def _has_unfiltered(sample: Sample) -> bool:
    return not sample.index and any(KINDS[name].unfiltered for name in sample.shot.outputs)


def _is_dithered(shot: Shot) -> bool:
    return shot.scene.has_transparency and not shot.interactive


def _scaling(shot: Shot, name: str) -> Inputs:
    """The debug views bring their quantity into 0..1."""
    limits: tuple[ArrayLike, ArrayLike] = (0.0, 1.0)
    if name == "NORMAL":
        limits = (-1.0, 1.0)
    elif name == "DEPTH":
        limits = visible_depths(shot.scene, shot.view) or limits
    elif name == "POSITION":
        limits = shot.scene.box[0], shot.scene.box[1]
    low, high = (np.broadcast_to(limit, 3) for limit in limits)
    scale = 1 / np.where(high - low > 1e-6 * np.abs(high), high - low, np.inf)
    film = shot.settings.film
    return Inputs(
        scale=scale, shift=-low * scale, mist=(film.mist_start, film.mist_depth, film.mist_exponent)
    )
