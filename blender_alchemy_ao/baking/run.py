"""Takes a plan through its bake. It renders a copy of the scene, which spares the user's Render Result."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from contextlib import ExitStack

import bpy
from bpy.types import Context

from .. import ENGINE_ID
from ..errors import BakeError
from ..renders.bake_render import BakeRender, pending
from ..studio.handles import add_object, assign
from .plans import Plan

_NAME = "Alchemy AO Bake"


class Bake:
    def __init__(self, context: Context, plan: Plan, *, is_threaded: bool = False) -> None:
        """Bakes at once, or else until `render` is no longer running."""
        self._plan, self.render = plan, BakeRender(plan.request, is_threaded=is_threaded)
        try:
            _render_a_copy(context, self.render)
        except BaseException:
            plan.abandon()
            raise

    def finish(self) -> list[str] | None:
        """Its warnings, or None if it was stopped before its end."""
        render = self.render
        if render.results is None:
            self._plan.abandon()
            if render.error:
                raise BakeError(render.error)
            return None
        self._plan.finish(render.meshes, render.results)
        return list(dict.fromkeys([*render.warnings, *self._plan.warnings]))


def _render_a_copy(context: Context, render: BakeRender) -> None:
    if bpy.app.is_job_running("RENDER"):
        raise BakeError("A render is running")
    with ExitStack() as made:
        made.callback(bpy.data.cameras.remove, camera := bpy.data.cameras.new(_NAME))
        made.callback(bpy.data.scenes.remove, scene := context.scene.copy())
        pending[scene.session_uid] = render
        made.callback(pending.pop, scene.session_uid)
        scene.name, scene.camera = _NAME, add_object(scene, _NAME, camera)
        scene.timeline_markers.clear()
        assign(
            scene.render, engine=ENGINE_ID, resolution_x=4, resolution_y=4, resolution_percentage=100,
            use_border=False, use_compositing=False, use_sequencer=False, use_freestyle=False,
            use_multiview=False, use_single_layer=False, use_persistent_data=False, use_stamp=False,
        )  # fmt: skip
        for layer in scene.view_layers:
            layer.use = layer.name == context.view_layer.name
        bpy.ops.render.render(scene=scene.name)
