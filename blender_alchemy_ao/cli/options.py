"""Applies the command's options to a scene."""

import difflib
import math
import runpy
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from bpy_extras import anim_utils

from ..settings import render_passes
from ..settings.properties import DATA_VIEWS
from ..ui.presets import preset_files
from . import formats, staging
from .errors import UsageError
from .job import Job

_BOOLEANS = {
    "true": True,
    "on": True,
    "yes": True,
    "1": True,
    "false": False,
    "off": False,
    "no": False,
    "0": False,
}


def apply(scene: Any, job: Job) -> None:
    if job.size:
        scene.render.resolution_x, scene.render.resolution_y = job.size
        scene.render.resolution_percentage = 100
    if job.preset:
        _run_preset(job.preset)
    for name, text in [*job.settings, *([("debug_view", job.view)] if job.view else [])]:
        _set(scene, name, text)
    if job.hdri:
        staging.use_hdri(scene, Path(job.hdri))
    if job.clay:
        staging.use_clay(scene)
    if scene.alchemy_ao.debug_view in DATA_VIEWS:
        _show_as_data(scene)
    _enable_passes(scene, job.passes)
    _choose_format(scene, job)


def _unknown(what: str, name: str, choices: Iterable[str]) -> UsageError:
    choices = list(choices)
    close = difflib.get_close_matches(name, choices, 1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(choices)}"
    return UsageError(f'unknown {what} "{name}"; {hint}')


def _run_preset(name: str) -> None:
    files = {path.stem.casefold(): path for path in preset_files()}
    path = Path(name) if name.endswith(".py") else files.get(name.casefold().replace(" ", "_"))
    if path is None or not path.is_file():
        raise _unknown("preset", name, files)
    runpy.run_path(str(path))


def _set(scene: Any, name: str, text: str) -> None:
    properties = {
        p.identifier: p for p in scene.alchemy_ao.bl_rna.properties if p.is_runtime and not p.is_hidden
    }
    properties.pop("name", None)
    if name not in properties:
        raise _unknown("setting", name, properties)
    setattr(scene.alchemy_ao, name, _parse(properties[name], text))
    for curve in _curves(scene):
        # Keyframes would win over the value given.
        curve.mute |= curve.data_path == f"alchemy_ao.{name}"


def _curves(scene: Any) -> list[Any]:
    animation = scene.animation_data
    if animation is None:
        return []
    keyed = animation.action
    if keyed and hasattr(animation, "action_slot"):
        keyed = anim_utils.action_get_channelbag_for_slot(keyed, animation.action_slot)
    return [*animation.drivers, *(keyed.fcurves if keyed else ())]


def _parse(prop: Any, text: str) -> Any:
    name = prop.identifier
    if prop.type == "ENUM":
        choice = text.upper().replace("-", "_")
        if choice not in prop.enum_items:
            raise _unknown(name, choice, prop.enum_items.keys())
        return choice
    if prop.type == "BOOLEAN":
        if text.lower() not in _BOOLEANS:
            raise UsageError(f'{name} takes true or false, not "{text}"')
        return _BOOLEANS[text.lower()]
    count = prop.array_length or 1
    wanted = (
        "a whole number"
        if prop.type == "INT"
        else "a number"
        if count == 1
        else f"{count} numbers, with commas,"
    )
    problem = UsageError(f'{name} takes {wanted} from {prop.hard_min:g} to {prop.hard_max:g}, not "{text}"')
    try:
        numbers = [int(part) if prop.type == "INT" else float(part) for part in text.split(",")]
    except ValueError as error:
        raise problem from error
    # Blender would clamp silently. Its limits are single precision.
    low, high = prop.hard_min - 1e-6 * abs(prop.hard_min), prop.hard_max * (1 + 1e-6)
    if len(numbers) != count or not all(math.isfinite(n) and low <= n <= high for n in numbers):
        raise problem
    return numbers if prop.array_length else numbers[0]


def _show_as_data(scene: Any) -> None:
    view = scene.view_settings
    view.view_transform, view.look, view.exposure, view.gamma = "Standard", "None", 0, 1
    view.use_curve_mapping = scene.render.use_compositing = scene.render.use_sequencer = False
    scene.render.dither_intensity = 0
    scene.render.image_settings.color_management = "FOLLOW_SCENE"


def _enable_passes(scene: Any, names: Sequence[str]) -> None:
    for name in names:
        if name != "all" and name not in render_passes.BY_KEY:
            raise _unknown("pass", name, render_passes.BY_KEY)
        for item in render_passes.OPTIONAL if name == "all" else [render_passes.BY_KEY[name]]:
            for view_layer in scene.view_layers:
                item.enable(view_layer)


def _choose_format(scene: Any, job: Job) -> None:
    output = scene.render.image_settings
    kind = "OPEN_EXR_MULTILAYER" if job.passes else formats.OUTPUTS[job.path_of(0).suffix.lower()]
    if hasattr(output, "media_type"):
        output.media_type = "MULTI_LAYER_IMAGE" if job.passes else "IMAGE"
    output.file_format = kind
    output.color_mode = "RGB" if kind == "JPEG" else "RGBA"
    if job.passes:
        # Half floats cannot hold depth and position.
        output.color_depth = "32"
