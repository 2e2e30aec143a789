"""Applies the command's options to a scene."""

import difflib
import math
import runpy
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from bpy.types import FCurve, Scene
from bpy_extras import anim_utils

from ...settings import render_passes
from ...settings.properties import DATA_VIEWS
from ...studio.handles import assign, settings_of
from ...ui.presets import preset_files
from ..errors import UsageError
from ..job import Job
from . import staging

_MATTES = ("cryptomatte_object", "cryptomatte_material", "cryptomatte_asset")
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


def apply(scene: Scene, job: Job) -> None:
    apply_settings(scene, job)
    if job.hdri:
        staging.use_hdri(scene, Path(job.hdri))
    if job.clay:
        staging.use_clay(scene)
    if settings_of(scene).debug_view in DATA_VIEWS:
        _show_as_data(scene)


def apply_settings(scene: Scene, job: Job) -> None:
    if job.size:
        scene.render.resolution_x, scene.render.resolution_y = job.size
        scene.render.resolution_percentage = 100
    if job.preset:
        runpy.run_path(preset_file(job.preset))
    for name, text in [*job.settings, *([("debug_view", job.view)] if job.view else [])]:
        _set(scene, name, text)
    _enable_passes(scene, job.passes)


def _unknown(what: str, name: str, choices: Iterable[str]) -> UsageError:
    choices = list(choices)
    close = difflib.get_close_matches(name, choices, 1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(choices)}"
    return UsageError(f'unknown {what} "{name}"; {hint}')


def preset_file(name: str) -> str:
    files = {path.stem.casefold(): path for path in preset_files()}
    path = Path(name) if name.endswith(".py") else files.get(name.casefold().replace(" ", "_"))
    if path is None or not path.is_file():
        raise _unknown("preset", name, files)
    return str(path)


def _set(scene: Scene, name: str, text: str) -> None:
    properties = {
        p.identifier: p for p in settings_of(scene).bl_rna.properties if p.is_runtime and not p.is_hidden
    }
    properties.pop("name", None)
    if name not in properties:
        raise _unknown("setting", name, properties)
    setattr(settings_of(scene), name, _parse(properties[name], text))
    for curve in _curves(scene):
        # Keyframes would win over the value given.
        curve.mute |= curve.data_path == f"alchemy_ao.{name}"


def _curves(scene: Scene) -> list[FCurve]:
    animation = scene.animation_data
    if animation is None:
        return []
    keyed: Any = animation.action  # from Blender 4.4, its curves lie in a bag for each slot
    if keyed and hasattr(animation, "action_slot"):
        keyed = anim_utils.action_get_channelbag_for_slot(keyed, animation.action_slot)
    return [*animation.drivers, *(keyed.fcurves if keyed else ())]


def _parse(prop: Any, text: str) -> str | bool | float | list[float]:
    """`prop` is an RNA property of any kind."""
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


def _show_as_data(scene: Scene) -> None:
    assign(
        scene.view_settings,
        view_transform="Standard",
        look="None",
        exposure=0,
        gamma=1,
        use_curve_mapping=False,
    )
    assign(scene.render, use_compositing=False, use_sequencer=False, dither_intensity=0)
    scene.render.image_settings.color_management = "FOLLOW_SCENE"


def _enable_passes(scene: Scene, names: Sequence[str]) -> None:
    groups = {"all": render_passes.OPTIONAL} | {key: (item,) for key, item in render_passes.BY_KEY.items()}
    for name, view_layer in product(names, scene.view_layers):
        if name in _MATTES:
            setattr(view_layer, f"use_pass_{name}", True)
        elif name in groups:
            for item in groups[name]:
                item.enable(view_layer)
        else:
            raise _unknown("pass", name, [*groups, *_MATTES])
