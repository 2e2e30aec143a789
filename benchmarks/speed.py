"""Warm and first frames at 1280 × 720 beside Workbench and Cycles, and where their time goes."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import blender_alchemy_ao
from blender_alchemy_ao.renders import final_render
from harness import building, heavy_scenes, lit_scenes, scenes

from . import common, first_frame, timing
from .timing import Choice, preset

SIZE = (1280, 720)


class Case(NamedTuple):
    label: str
    build: Callable[[scenes.Size], object]
    ours: Choice
    peer: str
    change: Callable[[], None] = timing.move_camera
    size: scenes.Size = SIZE


def _sunny_demo(size: scenes.Size) -> None:
    scenes.demo(size)
    building.hdri("sunrise", turn=200)


def _after_a_move() -> None:
    timing.move_object()
    preset("Default")()


PEERS = {
    "Workbench, 1 sample": timing.workbench(1),
    "Workbench, 8 samples": timing.workbench(8),
    "Workbench as it comes": timing.workbench(8, cavity=False),
    "Cycles, 1 sample denoised": timing.denoised_cycles(1),
    "Cycles, 32 samples": timing.cycles(32),
    "The still frame": timing.preset("Default"),
}
ONE, EIGHT, PLAIN, CYCLES, RAW_CYCLES, STILL = PEERS
CASES = (
    Case("Draft at 1 sample, demo", scenes.demo, preset("Draft", samples=1), ONE),
    Case("Draft at 1 sample, leaves", heavy_scenes.leaves, preset("Draft", samples=1), ONE),
    Case(
        "Draft at 1 sample, soft leaves",
        partial(heavy_scenes.leaves, softness=0.4),
        preset("Draft", samples=1),
        ONE,
    ),
    Case(
        "Draft at 1 sample, 50,000 instances",
        partial(scenes.instanced, 50_000),
        preset("Draft", samples=1),
        ONE,
    ),
    Case("Draft, demo", scenes.demo, preset("Draft"), PLAIN),
    Case("Default, demo", scenes.demo, preset("Default"), EIGHT),
    Case("Default, demo, an object moving", scenes.demo, preset("Default"), EIGHT, timing.move_object),
    Case("Default, demo, an HDRI with a sun", _sunny_demo, preset("Default"), EIGHT),
    Case("Default, living room", lit_scenes.living_room, preset("Default"), EIGHT),
    Case("Default, textured atrium", heavy_scenes.textured_atrium, preset("Default"), EIGHT),
    Case(
        "Default, mirror room, a ball moving",
        lit_scenes.mirror_room,
        preset("Default"),
        CYCLES,
        timing.move_object,
    ),
    Case(
        "Accurate, mirror room, a ball moving",
        lit_scenes.mirror_room,
        preset("Accurate"),
        CYCLES,
        timing.move_object,
    ),
    Case("Accurate, demo", scenes.demo, preset("Accurate"), CYCLES),
    Case("Accurate, textured atrium", heavy_scenes.textured_atrium, preset("Accurate"), CYCLES),
    Case("Default, gems, an object moving", lit_scenes.gems, preset("Default"), CYCLES, timing.move_object),
    Case(
        "Default, 100,000 hairs, 320 × 180",
        heavy_scenes.furry_ball,
        preset("Default"),
        RAW_CYCLES,
        size=(320, 180),
    ),
    Case("Default, a ball moving over a million triangles", heavy_scenes.hills, _after_a_move, STILL),
)


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--only", nargs="+", type=int, metavar="ROW", help="just these rows, from 0")
    parser.add_argument("--rounds", type=int, default=5, help="warm frames per engine (5)")
    parser.add_argument("--profile", action="store_true", help="also list the time of each pass")
    options = parser.parse_args()
    blender_alchemy_ao.register()
    rows, profiles = [], {}
    for case in (CASES[row] for row in options.only or range(len(CASES))):
        final_render.release()
        case.build(case.size)
        rounds = min(options.rounds, 2) if case.peer in (CYCLES, RAW_CYCLES) else options.rounds
        ours, theirs = timing.warm_medians([case.ours, PEERS[case.peer]], case.change, rounds)
        held = final_render.latest_target_bytes() / (case.size[0] * case.size[1])
        rows.append(
            [case.label, f"{ours:.2f} s", case.peer, f"{theirs:.2f} s", f"{ours / theirs:.2f}", f"{held:.0f}"]
        )
        if options.profile:
            profiles[case.label] = timing.pass_times(case.ours, case.change, rounds)
    common.print_table(
        "Warm frames", ["Case", "Alchemy AO", "Peer", "Its time", "Ratio", "Bytes per pixel"], rows
    )
    if profiles:
        names = dict.fromkeys(name for found in profiles.values() for name in found)
        passes = [
            [name, *(f"{1000 * found.get(name, 0):.0f}" for found in profiles.values())] for name in names
        ]
        common.print_table("Milliseconds per pass", ["Pass", *profiles], passes)
    if not options.only:
        first_frame.print_tables()


if __name__ == "__main__":
    main()
