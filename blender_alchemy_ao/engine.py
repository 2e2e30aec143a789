"""The render engine as Blender sees it."""

from functools import cached_property
from typing import Any

import bpy

from . import ENGINE_ID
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

    def render(self, depsgraph: Any) -> None:  # type: ignore[override]
        self.final.render(self, depsgraph)

    def update_render_passes(self, scene: Any = None, renderlayer: Any = None) -> None:
        for item in render_passes.enabled(renderlayer):
            self.register_pass(scene, renderlayer, item.name, len(item.channels), item.channels, item.socket)

    def view_update(self, context: Any, depsgraph: Any) -> None:
        self.viewport.note_changes(depsgraph)

    def view_draw(self, context: Any, depsgraph: Any) -> None:
        self.viewport.draw(self, context, depsgraph)
