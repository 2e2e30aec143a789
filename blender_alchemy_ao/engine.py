"""The render engine as Blender sees it."""

from functools import cached_property

import bpy
from bpy.types import BlendData, Context, Depsgraph, Scene, ViewLayer

from . import ENGINE_ID
from .renders import context_loan, errands, write_access
from .renders.final_render import FinalRender
from .renders.viewport import Viewport
from .settings import render_passes


class AlchemyEngine(bpy.types.RenderEngine):
    bl_idname = ENGINE_ID
    bl_label = "Alchemy AO"
    bl_use_gpu_context = True
    bl_use_preview = True
    bl_use_eevee_viewport = True
    bl_use_shading_nodes_custom = False

    @cached_property
    def final(self) -> FinalRender:
        return FinalRender()

    @cached_property
    def viewport(self) -> Viewport:
        return Viewport()

    def _job(self, depsgraph: Depsgraph) -> errands.Errand:
        return errands.errand_of(depsgraph) or self.final

    def update(self, data: BlendData, depsgraph: Depsgraph) -> None:  # type: ignore[override]
        with write_access.render_callback():
            self._job(depsgraph).update(self, depsgraph)

    def render(self, depsgraph: Depsgraph) -> None:  # type: ignore[override]
        with write_access.render_callback():
            self._job(depsgraph).render(self, depsgraph)
        if len(self.get_result().layers) == 1:
            context_loan.accept(self)

    def render_frame_finish(self) -> None:
        context_loan.accept(self)

    def update_render_passes(self, scene: Scene | None = None, renderlayer: ViewLayer | None = None) -> None:
        context_loan.decline_in_a_job(self)  # each frame begins with this call
        for item in render_passes.enabled(renderlayer):
            self.register_pass(scene, renderlayer, item.name, len(item.channels), item.channels, item.socket)

    def view_update(self, context: Context, depsgraph: Depsgraph) -> None:  # type: ignore[override]
        self.viewport.note_changes(depsgraph)

    def view_draw(self, context: Context, depsgraph: Depsgraph) -> None:  # type: ignore[override]
        with write_access.redraw() as may_work:
            if may_work:
                self.viewport.draw(self, context, depsgraph)
            else:
                self.viewport.show_last_picture()
