"""This engine beside Workbench (with cavity), EEVEE (with ray tracing) and Cycles, at 1280×720."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from typing import Any

import bpy

import blender_alchemy_ao
from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.renders import status
from harness import building, rendering, scenes

from . import common, memory

SIZE = (1280, 720)
WORKBENCH = "BLENDER_WORKBENCH"
ENGINES = {"Alchemy AO": ENGINE_ID, "Workbench": WORKBENCH, "EEVEE": rendering.EEVEE, "Cycles": "CYCLES"}
ROUNDS = 11
PROCESS_TIMEOUT = 900


def frame_time(engine: str, samples: int) -> float:
    scene = building.scene()
    scene.render.engine = engine
    scene.alchemy_ao.samples = samples
    scene.display.render_aa = "OFF" if samples == 1 else str(samples)
    building.assign(scene.display.shading, show_cavity=True, cavity_type="BOTH", color_type="TEXTURE")
    rendering.use_eevee(samples)
    rendering.use_cycles(samples, bounces=4)
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def warm_medians(samples: int, change: Callable[[], Any]) -> tuple[float, float]:
    """The two engines take turns, so that a busy moment slows both."""
    rounds = []
    for _ in range(ROUNDS + 1):
        change()
        rounds.append([frame_time(engine, samples) for engine in (ENGINE_ID, WORKBENCH)])
    ours, theirs = zip(*rounds[1:], strict=True)
    return median(ours), median(theirs)


def pass_times(samples: int) -> dict[str, float]:
    building.scene().alchemy_ao.show_timings = True
    rounds = []
    for _ in range(ROUNDS):
        frame_time(ENGINE_ID, samples)
        rounds.append(status.latest.seconds)
    building.scene().alchemy_ao.show_timings = False
    return {name: median(found[name] for found in rounds) for name in rounds[0]}


def in_a_new_process(engine: str, size: tuple[int, int], frames: int) -> dict[str, Any]:
    """The demo scene at 8 samples, with an empty shader cache."""
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.json"
        command = [
            sys.executable,
            "-m",
            __spec__.name,
            "--alone",
            json.dumps([engine, size, frames, str(result)]),
        ]
        caches = {"MESA_SHADER_CACHE_DIR": folder, "XDG_CACHE_HOME": folder}
        subprocess.run(
            command, env=os.environ | caches, check=True, stdout=subprocess.DEVNULL, timeout=PROCESS_TIMEOUT
        )
        return dict(json.loads(result.read_text()))


def alone(engine: str, size: tuple[int, int], frames: int, result: str) -> None:
    scenes.demo(size)
    cold, *warm = (frame_time(engine, 8) for _ in range(frames))
    peak = memory.peak_megabytes()
    Path(result).write_text(json.dumps({"cold": cold, "warm": median(warm), "peak": peak}))


def beside_workbench(folder: Path | None, profiles: dict[str, dict[str, float]]) -> Iterator[list[str]]:
    def row(label: str, samples: int, target: float, change: Callable[[], Any] = lambda: None) -> list[str]:
        ours, theirs = warm_medians(samples, change)
        return [label, str(samples), f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.2f}", f"{target}"]

    for label, hdri in (("Demo", "forest"), ("Demo, HDRI with a sun", "sunrise")):
        scenes.demo(SIZE)
        building.hdri(hdri, turn=200)
        for samples, target in ((1, 1.25), (8, 0.7)):
            yield row(label, samples, target)
            profiles[f"{label}, {samples}"] = pass_times(samples)
    ball = building.scene().objects["Ball"]
    yield row(
        "The same, an object moving", 8, 0.7, lambda: building.assign(ball.location, x=ball.location.x + 0.01)
    )
    builders = scenes.named(folder)
    for name in filter(builders.__contains__, ("zdm2", "dutch_ship_medium_1k")):
        builders[name](SIZE)
        yield row(name, 8, 1.0)
    scenes.instanced(50_000, SIZE)
    yield row("50,000 instances", 1, 2.0)


def occlusion_ratios(samples: int) -> Iterator[list[str]]:
    scenes.demo(SIZE)
    # Looking down, so that surfaces fill the frame from both distances.
    cases = ((0.5, (2, -5, 6)), (5, (2, -5, 6)), (1, (4, -10, 14)), (1, (0.8, -2.4, 2.2)))
    settings = building.assign(building.scene().alchemy_ao, show_timings=True)
    times: list[list[float]] = [[] for _ in cases]
    for _ in range(ROUNDS):
        for found, (settings.radius, eye) in zip(times, cases, strict=True):
            building.aim(building.assign(building.scene().camera, location=eye), (0, 0, 0))
            frame_time(ENGINE_ID, samples)
            found.append(status.latest.seconds["AO"])
    label = f"{samples} samples" if samples > 1 else "1 sample"
    small, large, far, close = map(median, times)
    yield [f"AO time, {label}, R = 5 m over R = 0.5 m", f"{large / small:.2f}", "1.3"]
    yield [f"AO time, {label}, close up over far", f"{close / far:.2f}", "1.3"]


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out EEVEE, Cycles, cold starts and 4K")
    parser.add_argument("--alone", help="used by the benchmark itself, to time one engine in a new process")
    options = parser.parse_args()
    blender_alchemy_ao.register()
    if options.alone:
        alone(*json.loads(options.alone))
        return

    profiles: dict[str, dict[str, float]] = {}
    rows = list(beside_workbench(options.scenes, profiles))
    ratios = [*occlusion_ratios(8), *occlusion_ratios(1)]
    runs = (
        {} if options.quick else {name: in_a_new_process(engine, SIZE, 4) for name, engine in ENGINES.items()}
    )
    if runs:
        ours, large = runs["Alchemy AO"], in_a_new_process(ENGINE_ID, (3840, 2160), 4)
        ratios += [
            ["Warm frame over EEVEE's", f"{ours['warm'] / runs['EEVEE']['warm']:.3f}", "0.04"],
            ["Cold first frame over EEVEE's", f"{ours['cold'] / runs['EEVEE']['cold']:.3f}", "0.15"],
            ["4K over 720p, time", f"{large['warm'] / ours['warm']:.1f}", "10"],
            ["4K over 720p, peak memory", f"{large['peak'] / ours['peak']:.1f}", "10"],
        ]
    common.print_table(
        "Warm frames", ["Scene", "Samples", "Alchemy AO", "Workbench", "Ratio", "Target"], rows
    )
    engines = [
        [name, f"{r['cold']:.2f} s", f"{r['warm']:.2f} s", f"{r['peak']:.0f} MB"] for name, r in runs.items()
    ]
    common.print_table(
        "The demo scene at 8 samples", ["Engine", "Cold first frame", "Warm", "Peak memory"], engines
    )
    common.print_table("Other ratios", ["", "Ratio", "Target"], ratios)
    names = dict.fromkeys(name for found in profiles.values() for name in found)
    passes = [[name, *(f"{1000 * found.get(name, 0):.0f}" for found in profiles.values())] for name in names]
    common.print_table("Milliseconds per pass, by scene and samples", ["Pass", *profiles], passes)


if __name__ == "__main__":
    main()
