"""Renders what the viewport looks at. Blender's Viewport Render Image never calls an add-on's engine."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, cast

import bpy
from bpy.types import Context, Event, Menu, Object, RegionView3D, Scene, SpaceView3D

from ..studio.handles import add_object, assign
from .panel_types import is_active

_VIEWPORT_SENSOR = 72  # mm: what a viewport's focal length is measured against


class ALCHEMY_OT_render_view(bpy.types.Operator):
    """Render an image as F12 does, but from this viewport's point of view"""

    bl_idname = "alchemy_ao.render_view"
    bl_label = "Render View with Alchemy AO"

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_viewport = isinstance(context.space_data, SpaceView3D)
        return is_active(context) and is_viewport and not bpy.app.is_job_running("RENDER")

    def execute(self, context: Context) -> set:
        with _looking_from_the_view(context):
            if not self._render("EXEC_DEFAULT"):
                return {"CANCELLED"}
        if context.preferences.view.render_display_type != "NONE":
            bpy.ops.render.view_show("INVOKE_DEFAULT")
        return {"FINISHED"}

    def invoke(self, context: Context, event: Event) -> set:
        """As a job. The interface is locked meanwhile, so that the stand-in camera cannot be saved."""
        render = context.scene.render
        with ExitStack() as changes:
            changes.enter_context(_looking_from_the_view(context))
            was_locked, render.use_lock_interface = render.use_lock_interface, True
            has_started = self._render("INVOKE_DEFAULT")
            render.use_lock_interface = was_locked
            if not has_started:
                return {"CANCELLED"}
            bpy.app.timers.register(partial(_close_after_the_render, changes.pop_all()))
        return {"FINISHED"}

    def _render(self, how: Any) -> bool:
        try:
            return bpy.ops.render.render(how) != {"CANCELLED"}
        except RuntimeError as error:
            self.report({"ERROR"}, str(error).strip().removeprefix("Error: "))
            return False


def _close_after_the_render(changes: ExitStack) -> float | None:
    if bpy.app.is_job_running("RENDER"):
        return 0
    changes.close()
    return None


@contextmanager
def _looking_from_the_view(context: Context) -> Iterator[None]:
    space = cast(SpaceView3D, context.space_data)
    view = context.region_data or space.region_3d
    with _camera_at(context.scene, space, view) as camera, _looking_through(context.scene, camera):
        yield


@contextmanager
def _camera_at(scene: Scene, space: SpaceView3D, view: RegionView3D) -> Iterator[Object]:
    if view.view_perspective == "CAMERA" and space.camera:
        yield space.camera
        return
    data = bpy.data.cameras.new("View")
    try:
        camera = add_object(scene, "View", data)
        camera.matrix_world = view.view_matrix.inverted()
        assign(data, lens=space.lens, sensor_width=_VIEWPORT_SENSOR)
        assign(data, clip_start=space.clip_start, clip_end=space.clip_end)
        if not view.is_perspective:
            assign(data, type="ORTHO", ortho_scale=view.view_distance * _VIEWPORT_SENSOR / space.lens)
            # An orthographic viewport sees behind its eye.
            camera.location += camera.matrix_world.col[2].xyz * space.clip_end / 2
        yield camera
    finally:
        bpy.data.cameras.remove(data)


@contextmanager
def _looking_through(scene: Scene, camera: Object) -> Iterator[None]:
    owners = [scene, *(marker for marker in scene.timeline_markers if marker.camera)]
    before = [owner.camera for owner in owners]  # type: ignore[attr-defined]
    try:
        for owner in owners:
            assign(owner, camera=camera)
        yield
    finally:
        for owner, earlier in zip(owners, before, strict=True):
            assign(owner, camera=earlier)


CLASSES = (ALCHEMY_OT_render_view,)


def _draw_item(menu: Menu, context: Context) -> None:
    if is_active(context):
        menu.layout.separator()
        menu.layout.operator(ALCHEMY_OT_render_view.bl_idname, icon="RENDER_STILL")


def register() -> None:
    bpy.types.VIEW3D_MT_view.append(_draw_item)


def unregister() -> None:
    bpy.types.VIEW3D_MT_view.remove(_draw_item)
