"""Adds one sample to the sum of each output: the lit picture, its parts, and the data passes."""

from typing import Any

import numpy as np

from ...device import drawing
from ...device.textures import Targets, Texture
from ...frame import Frame
from ..geometry.gbuffer import GBuffer
from ..geometry.surfaces import visible_depths
from ..occlusion.image import OcclusionImage
from .kinds import KINDS


def sum_of(targets: Targets, frame: Frame, name: str, partial: bool) -> Texture:
    return targets.get(f"{'partial' if partial else 'full'} sum of {name}", frame.canvas.size)


def counts_of(targets: Targets, frame: Frame) -> Texture:
    return targets.get("sample counts", frame.canvas.size, "RG32F")


def result_of(targets: Targets, frame: Frame, name: str) -> Texture:
    return targets.get(name if KINDS[name].unfiltered else "mean", frame.rect.size)


class OutputPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def count(self, frame: Frame) -> None:
        """Note which pixels this sample shades."""
        partial = frame.samples >= frame.full_samples
        self._device.fill(
            self._device.programs.get("output/constant.glsl"), [counts_of(self._device.targets, frame)],
            {"value": (not partial, partial, 0, 0)}, blend=drawing.ADD, clear=not frame.samples,
            mask=frame.surfaces,
        )  # fmt: skip

    def add(
        self, frame: Frame, name: str, gbuffer: GBuffer, direct: Texture, occlusion: OcclusionImage | None
    ) -> None:
        inputs = frame.inputs | gbuffer.inputs
        if KINDS[name].quantity:
            source = (
                occlusion.textures[0] if occlusion else gbuffer.emission if name == "EMISSION" else direct
            )
            program = self._device.programs.get("output/data.glsl", [str(KINDS[name].quantity)])
            inputs |= _data_inputs(frame, name) | {"source_map": source, "canvas_offset": (0, 0)}
        else:
            program = self._device.programs.get("output/lighting.glsl", _lighting_flags(frame, occlusion))
            split = frame.view.size[0] / 2 - frame.canvas.x if name == "SPLIT" else 0
            inputs |= {"direct_map": direct, "occluded_from": split, "tint": frame.settings.tint}
            inputs |= occlusion.inputs if occlusion else {}
            if name == "AMBIENT":
                inputs |= {"direct_map": self._device.black, "emission_map": self._device.black}
        target = sum_of(self._device.targets, frame, name, frame.samples >= frame.full_samples)
        if frame.is_single:
            self._device.fill(program, [target], inputs, mask=frame.surfaces)
        else:
            first = frame.samples in (0, frame.full_samples)
            self._device.fill(program, [target], inputs, blend=drawing.ADD, clear=first, mask=frame.surfaces)

    def write_unfiltered(self, frame: Frame, name: str, gbuffer: GBuffer) -> None:
        inputs = frame.inputs | gbuffer.inputs | _data_inputs(frame, name)
        inputs |= {
            "source_map": self._device.black,
            "canvas_offset": frame.canvas_offset,
            "background": KINDS[name].background,
        }
        program = self._device.programs.get("output/data.glsl", [str(KINDS[name].quantity), "UNFILTERED"])
        self._device.fill(program, [result_of(self._device.targets, frame, name)], inputs)


def _lighting_flags(frame: Frame, occlusion: OcclusionImage | None) -> list[str]:
    switches = {
        "OCCLUDED": occlusion is not None,
        "DIRECTIONAL": occlusion is not None and frame.settings.use_bent_normals,
        "MULTI_BOUNCE": occlusion is not None and frame.settings.use_multi_bounce,
    }
    return [flag for flag, on in switches.items() if on]


def _data_inputs(frame: Frame, name: str) -> dict[str, Any]:
    """The debug views bring their quantity into 0..1."""
    limits: Any = (0.0, 1.0)
    if name == "NORMAL":
        limits = (-1.0, 1.0)
    elif name == "DEPTH":
        limits = visible_depths(frame.scene, frame.view) or limits
    elif name == "POSITION":
        limits = frame.scene.box
    low, high = (np.broadcast_to(limit, 3) for limit in limits)
    scale = 1 / np.where(high - low > 1e-6 * np.abs(high), high - low, np.inf)
    film = frame.settings.film
    return {
        "scale": scale,
        "shift": -low * scale,
        "mist": (film.mist_start, film.mist_depth, film.mist_exponent),
    }
