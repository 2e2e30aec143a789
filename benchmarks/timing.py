"""Times one frame of the current scene, with any engine."""

import time
from collections.abc import Callable, Sequence
from statistics import median

import bpy

from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.renders import status
from harness import building, rendering

Choice = Callable[[], None]  # sets the scene up for one engine


def preset(name: str, **settings: object) -> Choice:
    def choose() -> None:
        rendering.use_preset(name)
        building.assign(building.scene().alchemy_ao, **settings)
        building.scene().render.engine = ENGINE_ID

    return choose


def workbench(samples: int, cavity: bool = True) -> Choice:
    def choose() -> None:
        scene = building.scene()
        scene.render.engine = "BLENDER_WORKBENCH"
        scene.display.render_aa = "OFF" if samples == 1 else str(samples)
        building.assign(scene.display.shading, show_cavity=cavity, cavity_type="BOTH", color_type="TEXTURE")

    return choose


def eevee(samples: int) -> Choice:
    def choose() -> None:
        rendering.use_eevee(samples)
        building.scene().render.engine = rendering.EEVEE

    return choose


def cycles(samples: int, denoised: bool = False) -> Choice:
    def choose() -> None:
        rendering.use_cycles(samples, bounces=8)
        building.assign(building.scene().cycles, use_denoising=denoised, transmission_bounces=8)
        building.scene().render.engine = "CYCLES"

    return choose


def denoised_cycles(samples: int) -> Choice:
    return cycles(samples, denoised=True)


def frame_time(choose: Choice) -> float:
    choose()
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def warm_medians(choices: Sequence[Choice], change: Callable[[], None], rounds: int) -> list[float]:
    """The engines take turns, so that a busy moment slows them all."""
    times = []
    for _ in range(rounds + 1):
        change()
        times.append([frame_time(choose) for choose in choices])
    return [median(column) for column in zip(*times[1:], strict=True)]


def pass_times(choose: Choice, change: Callable[[], None], rounds: int) -> dict[str, float]:
    settings, found = building.assign(building.scene().alchemy_ao, show_timings=True), []
    for _ in range(rounds):
        change()
        frame_time(choose)
        found.append(status.latest.seconds)
    settings.show_timings = False
    return {name: median(seconds.get(name, 0) for seconds in found) for name in found[-1]}


def move_camera() -> None:
    """So that nothing which depends on the view is kept from the last frame."""
    building.scene().camera.location.x += 1e-3


def move_object() -> None:
    move_camera()
    meshes = [obj for obj in building.scene().objects if obj.type == "MESH"]
    min(meshes, key=lambda obj: max(obj.dimensions)).location.x += 1e-3
