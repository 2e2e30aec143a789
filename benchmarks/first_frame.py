"""The first frame of a new process with an empty shader cache, most of which is compiling."""

import time

from blender_alchemy_ao.counters import work
from harness import heavy_scenes, scenes

from . import common, memory, timing
from .processes import in_a_new_process

SIZE = (1280, 720)
_SCENES = {"Demo": scenes.demo, "Textured atrium": heavy_scenes.textured_atrium}
_ENGINES = {"Alchemy AO": timing.preset("Default"), "Cycles": timing.denoised_cycles(1)}
_MATERIALS = 100


def _start(scene: str, engine: str) -> list[float]:
    _SCENES[scene](SIZE)
    return [timing.frame_time(_ENGINES[engine]), work["programs"], memory.peak_megabytes()]


def _start_with_materials(count: int) -> list[float]:
    heavy_scenes.swatches(SIZE, count)
    start = time.process_time()
    timing.frame_time(_ENGINES["Alchemy AO"])
    return [time.process_time() - start, memory.peak_megabytes()]


def print_tables() -> None:
    rows = []
    for scene in _SCENES:
        (ours, programs, peak), (theirs, *_) = (
            in_a_new_process(_start, scene, e, cold=True) for e in _ENGINES
        )
        rows.append(
            [scene, f"{ours:.1f} s", f"{theirs:.1f} s", f"{ours / theirs:.2f}", programs, f"{peak:.0f} MB"]
        )
    header = ["Scene", "Default", "Cycles, 1 sample denoised", "Ratio", "Programs", "Peak memory"]
    common.print_table("First frames", header, rows)
    one, many = (in_a_new_process(_start_with_materials, count, cold=True) for count in (1, _MATERIALS))
    seconds, megabytes = (
        (after - before) / (_MATERIALS - 1) for before, after in zip(one, many, strict=True)
    )
    common.print_table(
        f"Each of {_MATERIALS} different materials adds",
        ["Processor time", "Memory"],
        [[f"{seconds:.2f} s", f"{megabytes:.1f} MB"]],
    )


if __name__ == "__main__":
    common.parser(__doc__).parse_args()
    print_tables()
