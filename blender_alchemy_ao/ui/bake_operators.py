"""The two bake operators. From a button they show progress and hear Esc, and from a script they wait."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy.types import Context, Event

from ..baking import plans, selection
from ..baking.one_click import OneClickPlan
from ..baking.options import options_of
from ..baking.run import Bake
from ..data.bake import LARGEST_BAKE, SMALLEST_BAKE, PassFilter
from ..errors import BakeError
from ..renders import status
from ..settings.bake_properties import BAKE_TYPES, DEFAULT_SIZE

_POLL_SECONDS = 0.1
_AXES = ("POS_X", "POS_Y", "POS_Z", "NEG_X", "NEG_Y", "NEG_Z")
# A value that one call gave must not become the next one's.
_UNSAVED: Any = {"options": {"SKIP_SAVE"}}


def _items(*names: str) -> list[tuple[str, str, str]]:
    return [(name, name.replace("_", " ").title(), "") for name in names]


class _BakeOperator:
    report: Any

    def plan(self, context: Context) -> plans.Plan:
        raise NotImplementedError

    def execute(self, context: Context) -> set:
        return self._finish() if self._start(context, is_threaded=False) else {"CANCELLED"}

    def invoke(self, context: Context, event: Event) -> set:
        if bpy.app.background:
            return self.execute(context)
        if not self._start(context, is_threaded=True):
            return {"CANCELLED"}
        self._timer = context.window_manager.event_timer_add(_POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)  # type: ignore[arg-type]
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set:
        """It takes every event, so that nothing that the bake will write to is changed meanwhile."""
        if event.type == "ESC":
            self._bake.render.cancel()
        if not self._bake.render.is_running:
            self._leave(context)
            return self._finish()
        context.workspace.status_text_set(f"Baking: {self._bake.render.progress:.0%}. Esc cancels")
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        """Blender is closing the window or the file."""
        self._bake.render.cancel()
        self._leave(context)
        self._bake.finish()

    def _leave(self, context: Context) -> None:
        context.window_manager.event_timer_remove(self._timer)
        context.workspace.status_text_set(None)
        for area in context.screen.areas:
            area.tag_redraw()

    def _start(self, context: Context, *, is_threaded: bool) -> bool:
        try:
            self._bake = Bake(context, self.plan(context), is_threaded=is_threaded)
        except BakeError as error:
            self.report({"ERROR"}, str(error))
            return False
        return True

    def _finish(self) -> set:
        try:
            warnings = self._bake.finish()
        except BakeError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        if warnings is None:
            self.report({"INFO"}, "The bake was cancelled, and nothing is changed")
            return {"CANCELLED"}
        status.publish(warnings, {})
        self.report({"INFO"}, "Baked")
        for warning in warnings:
            self.report({"WARNING"}, warning)
        return {"FINISHED"}


class ALCHEMY_OT_bake(_BakeOperator, bpy.types.Operator):
    """Bake the selected meshes to each material's active Image Texture, or to the active colour attribute"""

    bl_idname = "alchemy_ao.bake"
    bl_label = "Bake"
    bl_options = {"UNDO"}

    type: EnumProperty(name="Type", items=BAKE_TYPES, default="COMBINED", **_UNSAVED)
    pass_filter: EnumProperty(
        name="Pass Filter", items=_items(*PassFilter.__members__), options={"ENUM_FLAG", "SKIP_SAVE"}
    )
    target: EnumProperty(name="Target", items=_items("IMAGE_TEXTURES", "VERTEX_COLORS"), **_UNSAVED)
    uv_layer: StringProperty(name="UV Map", **_UNSAVED)
    margin: IntProperty(name="Margin", default=16, min=0, **_UNSAVED)
    margin_type: EnumProperty(name="Margin Type", items=_items("EXTEND", "ADJACENT_FACES"), **_UNSAVED)
    use_clear: BoolProperty(name="Clear", **_UNSAVED)
    use_selected_to_active: BoolProperty(name="Selected to Active", **_UNSAVED)
    max_ray_distance: FloatProperty(name="Max Ray Distance", min=0, **_UNSAVED)
    cage_extrusion: FloatProperty(name="Extrusion", min=0, **_UNSAVED)
    use_cage: BoolProperty(name="Cage", **_UNSAVED)
    cage_object: StringProperty(name="Cage Object", **_UNSAVED)
    normal_space: EnumProperty(name="Normal Space", items=_items("TANGENT", "OBJECT"), **_UNSAVED)
    normal_r: EnumProperty(name="R", items=_items(*_AXES), default="POS_X", **_UNSAVED)
    normal_g: EnumProperty(name="G", items=_items(*_AXES), default="POS_Y", **_UNSAVED)
    normal_b: EnumProperty(name="B", items=_items(*_AXES), default="POS_Z", **_UNSAVED)
    save_mode: EnumProperty(name="Save Mode", items=_items("INTERNAL", "EXTERNAL"), **_UNSAVED)
    filepath: StringProperty(name="File Path", subtype="FILE_PATH", **_UNSAVED)
    width: IntProperty(name="Width", default=512, min=1, **_UNSAVED)
    height: IntProperty(name="Height", default=512, min=1, **_UNSAVED)
    use_split_materials: BoolProperty(name="Split Materials", **_UNSAVED)
    use_automatic_name: BoolProperty(name="Automatic Name", **_UNSAVED)

    def plan(self, context: Context) -> plans.Plan:
        return plans.plan_for(context, options_of(self, context.scene))


class ALCHEMY_OT_bake_occlusion(_BakeOperator, bpy.types.Operator):
    """Bake AO for the selected meshes into new images, unwrapping them if need be, ready for glTF export"""

    bl_idname = "alchemy_ao.bake_occlusion"
    bl_label = "Bake AO"
    bl_options = {"UNDO"}

    size: IntProperty(name="Size", default=DEFAULT_SIZE, min=SMALLEST_BAKE, max=LARGEST_BAKE, **_UNSAVED)
    use_atlas: BoolProperty(name="One Image", description="Let all the objects share one image", **_UNSAVED)

    @classmethod
    def poll(cls, context: Context) -> bool:
        if context.mode != "OBJECT":
            cls.poll_message_set("Only in Object Mode")
        return context.mode == "OBJECT"

    def plan(self, context: Context) -> plans.Plan:
        objects, projection = selection.targets_of(context, options_of(None, context.scene))
        size = self.size if self.properties.is_property_set("size") else context.scene.alchemy_ao_bake.size  # type: ignore[attr-defined]
        return OneClickPlan(
            context, [objects] if self.use_atlas else [[obj] for obj in objects], size, projection
        )


CLASSES = (ALCHEMY_OT_bake, ALCHEMY_OT_bake_occlusion)
