"""The add-on's preferences, which hold the self-test."""

import time

import bpy
from bpy.types import Context

from ..self_test.launch import SelfTest

# The extension's own module, under whatever name Blender has loaded it.
ADD_ON = __name__.removesuffix(".ui.preferences").removesuffix(".blender_alchemy_ao")
_POLL_SECONDS = 0.5


class _Latest:
    running: SelfTest | None = None
    lines: list[str] = []


def _poll() -> float | None:
    test = _Latest.running
    assert test is not None
    is_running, _Latest.lines = test.is_running(), test.lines
    assert bpy.context.window_manager is not None
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "PREFERENCES":
                area.tag_redraw()
    if is_running:
        return _POLL_SECONDS
    print("\n".join(test.lines))
    stop()
    return None


def stop() -> None:
    if _Latest.running:
        _Latest.running.close()
        _Latest.running = None


class ALCHEMY_OT_self_test(bpy.types.Operator):
    """Render small scenes whose right picture is known, in a second Blender. The open file is not touched"""

    bl_idname = "alchemy_ao.self_test"
    bl_label = "Run Self-Test"

    @classmethod
    def poll(cls, context: Context | None) -> bool:
        cls.poll_message_set(
            "It is running" if _Latest.running else "Run alchemy-ao doctor --self-test instead"
        )
        return _Latest.running is None and bool(bpy.app.binary_path)

    def execute(self, context: Context | None) -> set:
        test = _Latest.running = SelfTest(ADD_ON)
        if not bpy.app.background:
            bpy.app.timers.register(_poll, persistent=True)
            return {"FINISHED"}
        while _poll():
            time.sleep(_POLL_SECONDS)
        if not test.has_passed:
            self.report({"ERROR"}, "The self-test failed")
        return {"FINISHED"}


class ALCHEMY_OT_copy_self_test(bpy.types.Operator):
    """Copy the self-test's whole report, to paste into a bug report"""

    bl_idname = "alchemy_ao.copy_self_test"
    bl_label = "Copy Report"

    @classmethod
    def poll(cls, context: Context | None) -> bool:
        return bool(_Latest.lines)

    def execute(self, context: Context | None) -> set:
        assert bpy.context.window_manager is not None
        bpy.context.window_manager.clipboard = "\n".join(_Latest.lines)
        return {"FINISHED"}


class AlchemyPreferences(bpy.types.AddonPreferences):
    bl_idname = ADD_ON

    def draw(self, context: Context) -> None:
        row = self.layout.row()
        row.operator(ALCHEMY_OT_self_test.bl_idname, icon="PLAY")
        row.operator(ALCHEMY_OT_copy_self_test.bl_idname, icon="COPYDOWN")
        column = self.layout.column(align=True)
        for line in _Latest.lines:
            if not line.startswith("ok"):
                column.label(text=line, icon="ERROR" if line.startswith("FAIL") else "NONE", translate=False)
        if _Latest.running:
            passed = sum(line.startswith("ok") for line in _Latest.lines)
            column.label(text=f"Running: {passed} passed so far", icon="TIME")


CLASSES = (ALCHEMY_OT_self_test, ALCHEMY_OT_copy_self_test, AlchemyPreferences)


def unregister() -> None:
    if bpy.app.timers.is_registered(_poll):
        bpy.app.timers.unregister(_poll)
    stop()
