"""The three quality buttons, and Blender's own preset menu with those in it."""

import ast
import math
from functools import cache
from pathlib import Path
from typing import Any

import bpy
from bl_operators.presets import AddPresetBase
from bl_ui.utils import PresetPanel

from ..data.settings import LOOK, QUALITY

_SUBFOLDER = "alchemy_ao"
_PACKAGE = str(Path(__file__).resolve().parents[1])
_BUNDLED = {
    "Draft": "Fastest: the world's light times AO, with no bounced light, reflections or refraction",
    "Default": "Bounced light, mirrors and glass: for most pictures",
    "Accurate": "More samples and rays, for final pictures: several times slower than Default",
}


class ALCHEMY_PT_presets(PresetPanel, bpy.types.Panel):
    bl_label = "Alchemy AO Presets"
    preset_subdir = _SUBFOLDER
    preset_operator = "alchemy_ao.apply_preset"
    preset_add_operator = "alchemy_ao.preset_add"


class ALCHEMY_OT_apply_preset(bpy.types.Operator):
    # Blender's own operator makes no undo step, so Ctrl-Z would take back the step before it too.
    bl_idname = "alchemy_ao.apply_preset"
    bl_label = "Alchemy AO Preset"
    bl_options = {"UNDO", "INTERNAL"}

    filepath: bpy.props.StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: bpy.types.Context | None, properties: Any) -> str:
        own = {str(_bundled_file(name)): text for name, text in _BUNDLED.items()}
        return own.get(properties.filepath, "Use this preset's settings")

    def execute(self, context: bpy.types.Context | None) -> set:
        bpy.ops.script.execute_preset(filepath=self.filepath, menu_idname=ALCHEMY_PT_presets.__name__)
        return {"FINISHED"}


class ALCHEMY_OT_preset_add(AddPresetBase, bpy.types.Operator):  # type: ignore[misc]
    """Add or remove a preset of the Alchemy AO settings"""

    bl_idname = "alchemy_ao.preset_add"
    bl_label = "Add Alchemy AO Preset"
    preset_menu = ALCHEMY_PT_presets.__name__
    preset_subdir = _SUBFOLDER
    preset_defines = ["settings = bpy.context.scene.alchemy_ao"]
    preset_values = [f"settings.{name}" for name in (*LOOK, *QUALITY)]


CLASSES = (ALCHEMY_PT_presets, ALCHEMY_OT_apply_preset, ALCHEMY_OT_preset_add)


def preset_files() -> list[Path]:
    return [
        path for folder in bpy.utils.preset_paths(_SUBFOLDER) for path in sorted(Path(folder).glob("*.py"))
    ]


def _bundled_file(name: str) -> Path:
    return Path(_PACKAGE, "presets", _SUBFOLDER, f"{name}.py")


@cache
def _assigned_by(name: str) -> dict[str, Any]:
    """What a bundled preset sets, after it has reset the quality."""
    lines = ast.parse(_bundled_file(name).read_text(encoding="utf-8")).body
    return {
        line.targets[0].attr: ast.literal_eval(line.value)
        for line in lines
        if isinstance(line, ast.Assign) and isinstance(line.targets[0], ast.Attribute)
    }


def active_preset(settings: Any) -> str | None:
    """The bundled preset whose quality these settings have, whatever their look."""

    def agrees(name: str, assigned: dict[str, Any]) -> bool:
        value, wanted = settings.current(name), assigned.get(name, settings.bl_rna.properties[name].default)
        return math.isclose(value, wanted, rel_tol=1e-6) if isinstance(value, float) else value == wanted

    return next((p for p in _BUNDLED if all(agrees(name, _assigned_by(p)) for name in QUALITY)), None)


def draw_buttons(layout: bpy.types.UILayout, settings: Any) -> None:
    row, active = layout.row(align=True), active_preset(settings)
    row.scale_y = 1.3
    for name in _BUNDLED:
        button: Any = row.operator(ALCHEMY_OT_apply_preset.bl_idname, text=name, depress=name == active)
        button.filepath = str(_bundled_file(name))


def draw_header(panel: bpy.types.Panel, _context: bpy.types.Context) -> None:
    ALCHEMY_PT_presets.draw_panel_header(panel.layout)


def register() -> None:
    bpy.utils.register_preset_path(_PACKAGE)


def unregister() -> None:
    bpy.utils.unregister_preset_path(_PACKAGE)
