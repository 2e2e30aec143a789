"""How much the light flickers from frame to frame, beside Cycles' denoised frames."""

from collections.abc import Callable

import numpy as np

import blender_alchemy_ao
from harness import building, lit_scenes, rooms, scenes

from . import common, extras, timing
from .lit_picture import SIZE, rendered

FRAMES = 4
ENGINES = {
    "Cycles, 1 sample": timing.denoised_cycles(1),
    "Default": timing.preset("Default"),
}
_BLOCK = 12
# Bare wall and ceiling, bottom row first.
_FAR_WALLS = np.s_[:, 300 // _BLOCK :, : 180 // _BLOCK]


def flicker(choose: timing.Choice, pose: Callable[[int], None]) -> float:
    """How far a frame is from the mean of those before and after it, which leaves steady motion out."""
    frames = []
    for frame in range(FRAMES):
        pose(frame)
        light = rendered(choose)[..., :3].mean(axis=2)
        frames.append(light.reshape(SIZE[1] // _BLOCK, _BLOCK, -1, _BLOCK).mean(axis=(1, 3)))
    walls = np.array(frames)[_FAR_WALLS]
    return float(np.abs(np.diff(walls, 2, axis=0) / (2 * walls[1:-1])).mean())


def _rolling_ball() -> Callable[[int], None]:
    ball = building.ball(0.12, material=rooms.paint((0.8, 0.8, 0.8)))
    return lambda frame: setattr(ball, "location", (0.6 + 0.02 * frame, 0, 0.12))


def _slow_dolly() -> Callable[[int], None]:
    camera = building.scene().camera
    start = camera.location.x
    return lambda frame: setattr(camera.location, "x", start - 0.01 * frame)


def foggy_room(size: scenes.Size) -> None:
    lit_scenes.living_room(size)
    extras.add_fog()


SCENES = (lit_scenes.living_room, lit_scenes.night_room, foggy_room)


def main() -> None:
    common.parser(__doc__).parse_args()
    blender_alchemy_ao.register()
    rows = []
    for build in SCENES:
        for label, motion in (("a ball rolls", _rolling_ball), ("the camera moves", _slow_dolly)):
            build(SIZE)
            # We follow Cycles' clamp, which would hide much of the flicker by night.
            building.scene().cycles.sample_clamp_indirect = 0
            pose = motion()
            rows.append(
                [f"{build.__name__}, {label}", *(f"{flicker(c, pose):.2%}" for c in ENGINES.values())]
            )
    common.print_table("Flicker on far walls", ["Case", *ENGINES], rows)


if __name__ == "__main__":
    main()
