"""Drives Blender's window from inside. A scenario is a generator: each `yield` lets Blender run."""

import importlib
import os
import sys
import time
import traceback
from collections.abc import Callable, Generator
from itertools import chain
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from . import building
from .program import INPUT_FILE, SCREEN

MODULE = "bl_ext.user_default.alchemy_ao"
PASSED = "SCENARIO PASSED"
Steps = Generator[None, None, Any]
_QUIET_TICKS = 8
_TICK = 0.02
_PATIENCE = 120


def play(scenario: str, folder: str) -> None:
    module, _, name = scenario.rpartition(".")
    window = Window(Path(folder))
    steps = chain(window.close_the_splash(), getattr(importlib.import_module(module), name)(window))

    def tick() -> float | None:
        try:
            next(steps)
        except StopIteration:
            print(PASSED, flush=True)
            bpy.ops.wm.quit_blender()
            return None
        except Exception:  # noqa: BLE001  (a timer's exception would leave the window open)
            traceback.print_exc()
            sys.stderr.flush()
            os._exit(1)
        return _TICK

    bpy.app.timers.register(tick, first_interval=0.3, persistent=True)


class Window:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._shots = 0

    @staticmethod
    def product(module: str) -> Any:
        return importlib.import_module(f"{MODULE}.blender_alchemy_ao.{module}")

    @property
    def work(self) -> Any:
        return self.product("counters").work

    @property
    def window(self) -> Any:
        manager: Any = bpy.context.window_manager
        return manager.windows[0]

    def areas(self, kind: str = "VIEW_3D") -> list[Any]:
        return [area for area in self.window.screen.areas if area.type == kind]

    @property
    def space(self) -> Any:
        return self.areas()[0].spaces.active

    def region(self, kind: str = "WINDOW", area: Any = None) -> Any:
        return next(region for region in (area or self.areas()[0]).regions if region.type == kind)

    def call(self, operator: Any, *arguments: Any, area: Any = None, **options: Any) -> None:
        area = area or self.areas()[0]
        context: Any = bpy.context
        with context.temp_override(window=self.window, area=area, region=self.region(area=area)):
            operator(*arguments, **options)

    def keys_for(self, keys: str, window: Any) -> str:
        """Such as ctrl+F12, with the pointer in that window."""
        return (
            f"mousemove {window.x + window.width // 3} {SCREEN[1] - window.y - window.height // 2} key {keys}"
        )

    def send(self, arguments: str) -> Path:
        """To xdotool. The file is gone once it has run."""
        (draft := self.folder / "draft").write_text(arguments)
        return draft.rename(self.folder / INPUT_FILE)

    def press(self, keys: str, window: Any = None) -> Steps:
        request = self.send(self.keys_for(keys, window or self.window))
        yield from self.until(lambda: not request.exists())

    def close_the_splash(self) -> Steps:
        yield from self.settle()
        if bpy.app.use_event_simulate:  # real keys are then ignored
            self.window.event_simulate("ESC", "PRESS")
        else:
            yield from self.press("Escape")
        yield from self.settle()

    def show_rendered(self) -> Steps:
        self.start_rendered()
        yield from self.settle()

    def start_rendered(self) -> None:
        """Rendered shading through the camera, with nothing drawn over it."""
        building.scene().render.engine = "ALCHEMY_AO"
        building.assign(
            self.space, show_gizmo=False, show_region_toolbar=False, show_region_tool_header=False
        )
        self.space.overlay.show_overlays = self.space.show_region_header = False
        self.space.region_3d.view_perspective = "CAMERA"
        self.space.shading.type = "RENDERED"

    def until(self, condition: Callable[[], Any]) -> Steps:
        deadline = time.monotonic() + _PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError("Blender did not get there")
            yield

    def settle(self) -> Steps:
        """Wait until the engine has stopped redrawing."""
        recent: list[int] = []

        def quiet() -> bool:
            recent.append(self.work["redraws"])
            return len(recent) > _QUIET_TICKS and recent[-_QUIET_TICKS] == recent[-1]

        yield from self.until(quiet)

    def screen(self) -> np.ndarray:
        """What the X server shows. Blender's own screenshots of Xvfb can be black."""
        dump = Path(os.environ["SCREEN_FILE"]).read_bytes()
        width, height = np.frombuffer(dump, ">u4", 2, offset=16).tolist()
        return np.frombuffer(dump[-4 * width * height :], np.uint8).reshape(height, width, 4)[::-1, :, 2::-1]

    def screenshot(self) -> np.ndarray:
        """It is also saved."""
        pixels = self.screen()
        self._shots += 1
        (self.folder / f"shot{self._shots:02d}.ppm").write_bytes(
            b"P6 %d %d 255\n" % pixels.shape[1::-1] + pixels[::-1].tobytes()
        )
        return pixels / 255

    def look(self, region: Any = None) -> Steps:
        """The pixels of a region, once it has settled."""
        yield from self.settle()
        return self.glance(region)

    def glance(self, region: Any = None) -> np.ndarray:
        region = region or self.region()
        return self.screenshot()[region.y : region.y + region.height, region.x : region.x + region.width]

    @property
    def render_window(self) -> Any:
        manager: Any = bpy.context.window_manager
        return manager.windows[1]

    def f12(self) -> Steps:
        self.call(bpy.ops.render.render, "INVOKE_DEFAULT")
        yield from self.finish_render()
        return self.render_result()

    def finish_render(self) -> Steps:
        yield from self.until(lambda: not bpy.app.is_job_running("RENDER"))
        yield from self.close_render_window()

    def close_render_window(self) -> Steps:
        context: Any = bpy.context
        with context.temp_override(window=self.render_window):
            bpy.ops.wm.window_close()
        yield

    def render_result(self) -> np.ndarray:
        path = self.folder / "render.png"
        bpy.data.images["Render Result"].save_render(str(path))
        return load(path)


def load(path: Path) -> np.ndarray:
    scratch: Any = bpy.data.temp_data()
    with scratch as data:
        image = data.images.load(str(path))
        pixels = np.empty(len(image.pixels), np.float32)
        image.pixels.foreach_get(pixels)
        return pixels.reshape(image.size[1], image.size[0], 4)[..., :3]
