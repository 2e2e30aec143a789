"""The panel's buttons."""

import bpy
from bpy.types import Context

from .. import ENGINE_ID
from ..scene import extent
from ..studio.handles import assign, scene_of, settings_of


class ALCHEMY_OT_use_engine(bpy.types.Operator):
    """Make Alchemy AO this scene's render engine"""

    bl_idname = "alchemy_ao.use_engine"
    bl_label = "Switch to Alchemy AO"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> set:
        assign(scene_of(context).render, engine=ENGINE_ID)
        return {"FINISHED"}


class ALCHEMY_OT_fit_radius(bpy.types.Operator):
    """Set the radius to a tenth of the scene's size, not counting a wide floor"""

    bl_idname = "alchemy_ao.fit_radius"
    bl_label = "Fit Radius to Scene"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> set:
        box = extent.subject_box(context.evaluated_depsgraph_get())
        if box is None:
            self.report({"WARNING"}, "The scene has no visible geometry to fit the radius to")
            return {"CANCELLED"}
        settings_of(scene_of(context)).radius = extent.fitted_radius(box)
        return {"FINISHED"}


class ALCHEMY_OT_use_standard_view(bpy.types.Operator):
    """Switch the view transform to Standard, which shows data without a tone curve"""

    bl_idname = "alchemy_ao.use_standard_view"
    bl_label = "Use Standard"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> set:
        assign(scene_of(context).view_settings, view_transform="Standard")
        return {"FINISHED"}


CLASSES = (ALCHEMY_OT_use_engine, ALCHEMY_OT_fit_radius, ALCHEMY_OT_use_standard_view)
