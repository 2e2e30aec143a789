"""Runs a bake as the render of a copy of the scene, which spares the user's Render Result."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import bpy
from bpy.types import Context

from .. import ENGINE_ID
from ..data.bake import BakeRequest
from ..errors import BakeError
from ..renders import bake_render
from ..studio.handles import add_object, assign

_NAME = "Alchemy AO Bake"


class Session:
    """Close it when `is_running` has ended. The interface is locked until then."""

    def __init__(self, context: Context, request: BakeRequest, *, in_background: bool) -> None:
        if bpy.app.is_job_running("RENDER"):
            raise BakeError("Another render or bake is running")
        self.render = bake_render.BakeRender(request)
        self._scene = scene = context.scene.copy()
        self._camera = bpy.data.cameras.new(_NAME)
        try:
            bake_render.pending[scene.session_uid] = self.render
            self._stage(context.view_layer.name)
            self._start(context, in_background)
        except BaseException:
            self.close()
            raise

    def _stage(self, layer: str) -> None:
        scene = self._scene
        scene.name, scene.camera = _NAME, add_object(scene, _NAME, self._camera)
        scene.timeline_markers.clear()
        assign(
            scene.render, engine=ENGINE_ID, resolution_x=4, resolution_y=4, resolution_percentage=100,
            use_border=False, use_compositing=False, use_sequencer=False, use_freestyle=False,
            use_multiview=False,
            use_single_layer=False, use_persistent_data=False, use_stamp=False, use_lock_interface=True,
        )  # fmt: skip
        for other in scene.view_layers:
            other.use = other.name == layer

    def _start(self, context: Context, in_background: bool) -> None:
        if not in_background:
            bpy.ops.render.render(scene=self._scene.name)
            return
        preferences = context.preferences
        before = preferences.view.render_display_type, preferences.is_dirty
        preferences.view.render_display_type = "NONE"
        try:
            bpy.ops.render.render("INVOKE_DEFAULT", scene=self._scene.name)
        finally:
            preferences.view.render_display_type, preferences.is_dirty = before

    @property
    def is_running(self) -> bool:
        return bpy.app.is_job_running("RENDER")

    def close(self) -> None:
        del bake_render.pending[self._scene.session_uid]
        bpy.data.scenes.remove(self._scene)
        bpy.data.cameras.remove(self._camera)
