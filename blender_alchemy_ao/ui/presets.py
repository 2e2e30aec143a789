"""Blender's own preset menu, with ours in it."""

from pathlib import Path

import bpy
from bl_operators.presets import AddPresetBase
from bl_ui.utils import PresetPanel

from ..data.settings import LOOK, QUALITY

_SUBFOLDER = "alchemy_ao"
_PACKAGE = str(Path(__file__).resolve().parents[1])


class ALCHEMY_PT_presets(PresetPanel, bpy.types.Panel):
    bl_label = "Alchemy AO Presets"
    preset_subdir = _SUBFOLDER
    preset_operator = "alchemy_ao.apply_preset"
    preset_add_operator = "alchemy_ao.preset_add"


class ALCHEMY_OT_apply_preset(bpy.types.Operator):
    """Use this preset's settings"""

    # Blender's own operator makes no undo step, so Ctrl-Z would take back the step before it too.
    bl_idname = "alchemy_ao.apply_preset"
    bl_label = "Alchemy AO Preset"
    bl_options = {"UNDO", "INTERNAL"}

    filepath: bpy.props.StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})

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


def draw_header(panel: bpy.types.Panel, _context: bpy.types.Context) -> None:
    ALCHEMY_PT_presets.draw_panel_header(panel.layout)


def register() -> None:
    bpy.utils.register_preset_path(_PACKAGE)


def unregister() -> None:
    bpy.utils.unregister_preset_path(_PACKAGE)
