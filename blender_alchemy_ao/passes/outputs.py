"""Adds one sample to each wanted output: the lit picture, its parts, and the data passes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..device import drawing
from ..device.textures import Texture
from ..frame_settings import FrameSettings
from ..scene_data import SceneData
from ..view import Rect
from .environment import Environment
from .gbuffer import GBuffer
from .geometry import visible_depths
from .occlusion_image import OcclusionImage
from .scene_buffers import tree_inputs

_FAR_AWAY = 1e10  # Cycles' depth of the background


class _Lit(NamedTuple):
    occluded_from: float  # the share of the frame's width where AO starts
    complete: bool  # with lamps, emission and background


class _Data(NamedTuple):
    flag: str
    background: float = 0.0


_LIT = {"FINAL": _Lit(0, True), "SPLIT": _Lit(0.5, True), "NO_AO": _Lit(1, True), "AMBIENT": _Lit(1, False)}
_DATA = {
    "AO": _Data("OCCLUSION", 1),
    "AO_RAW": _Data("OCCLUSION", 1),
    "AO_BLUR_1": _Data("OCCLUSION", 1),
    "BENT_NORMAL": _Data("BENT_NORMAL"),
    "DIRECT": _Data("COLOR"),
    "EMISSION": _Data("COLOR"),
    "ALBEDO": _Data("ALBEDO"),
    "MIST": _Data("MIST", 1),
    "Z": _Data("DEPTH", _FAR_AWAY),
    "DEPTH": _Data("DEPTH", 1),
    "WORLD_NORMAL": _Data("NORMAL"),
    "NORMAL": _Data("NORMAL"),
    "WORLD_POSITION": _Data("POSITION"),
    "POSITION": _Data("POSITION"),
    "OBJECT_INDEX": _Data("OBJECT_INDEX"),
    "MATERIAL_INDEX": _Data("MATERIAL_INDEX"),
}
# An average of these would belong to neither surface, so they show the pixel's centre, as in Cycles.
UNFILTERED = frozenset({"Z", "WORLD_POSITION", "OBJECT_INDEX", "MATERIAL_INDEX"})
# The stage of AO that an output reads.
OCCLUSION_STAGES = {"FINAL": "AO", "SPLIT": "AO", "BENT_NORMAL": "AO", "AO": "AO", "AO_RAW": "AO_RAW", "AO_BLUR_1": "AO_BLUR_1"}
NEED_LAMPS = frozenset({"FINAL", "SPLIT", "NO_AO", "DIRECT"})


@dataclass(frozen=True)
class Sample:
    scene: SceneData
    settings: FrameSettings
    environment: Environment
    gbuffer: GBuffer
    rect: Rect
    frame_width: int
    direct: Texture
    occlusion: Callable[[str], OcclusionImage | None]
    inputs: dict[str, Any]


class OutputPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device

    def add(self, name: str, sample: Sample, target: Texture, first: bool) -> None:
        inputs = sample.inputs | sample.environment.inputs | sample.gbuffer.inputs(sample.rect)
        occlusion = sample.occlusion(OCCLUSION_STAGES[name]) if name in OCCLUSION_STAGES else None
        with drawing.drawing_to([target], clear=first), drawing.state(drawing.ADD):
            if name in _LIT:
                self._light(_LIT[name], sample, occlusion, inputs)
            elif name in _DATA:
                self._data(name, sample, occlusion, inputs)
            else:
                self._background(sample, inputs)

    def _light(self, lit: _Lit, sample: Sample, occlusion: OcclusionImage | None, inputs: dict[str, Any]) -> None:
        settings = sample.settings
        switches = {
            "OCCLUDED": occlusion is not None,
            "DIRECTIONAL": occlusion is not None and settings.use_bent_normals,
            "MULTI_BOUNCE": occlusion is not None and settings.use_multi_bounce,
            "GLASS": any(tree.transmits for tree in sample.scene.materials.values()),
        }
        if occlusion:
            inputs |= occlusion.inputs | {"occlusion_offset": occlusion.offset_of(sample.rect)}
        inputs |= {
            "direct_map": sample.direct,
            "occluded_from": lit.occluded_from * sample.frame_width - sample.rect.x,
            "completeness": lit.complete,
            "tint": settings.tint,
        }
        flags = [flag for flag, on in switches.items() if on]
        self._device.cover(self._device.programs.get("lighting.glsl", flags), inputs)
        if not settings.film.transparent:
            self._background(sample, inputs, brightness=lit.complete)

    def _background(self, sample: Sample, inputs: dict[str, Any], brightness: float = 1) -> None:
        tree = sample.environment.tree
        program = self._device.programs.get("background.glsl", tree=tree.source)
        self._device.cover(program, inputs | tree_inputs(tree) | {"brightness": brightness})

    def _data(self, name: str, sample: Sample, occlusion: OcclusionImage | None, inputs: dict[str, Any]) -> None:
        film = sample.settings.film
        source, offset = sample.direct, (0, 0)
        if occlusion:
            source, offset = occlusion.textures[0], occlusion.offset_of(sample.rect)
        elif name == "EMISSION":
            source, offset = sample.gbuffer.emission, inputs["gbuffer_offset"]
        scale, shift = _display_range(name, sample)
        inputs |= {
            "source_map": source,
            "source_offset": offset,
            "background": (*[_DATA[name].background] * 3, not film.transparent),
            "scale": np.broadcast_to(scale, 3),
            "shift": np.broadcast_to(shift, 3),
            "mist": (film.mist_start, film.mist_depth, film.mist_exponent),
        }
        self._device.cover(self._device.programs.get("data.glsl", [_DATA[name].flag]), inputs)


def _display_range(name: str, sample: Sample) -> tuple[Any, Any]:
    """The scale and shift that bring a debug view into 0..1."""
    low: Any
    high: Any
    if name == "NORMAL":
        low, high = -1.0, 1.0
    elif name == "DEPTH":
        low, high = visible_depths(sample.scene, sample.gbuffer.view) or (0.0, 1.0)
    elif name == "POSITION":
        low, high = sample.scene.box
    else:
        return 1.0, 0.0
    span = np.subtract(high, low)
    scale = 1 / np.where(span > 1e-6 * np.abs(high), span, np.inf)
    return scale, -low * scale
