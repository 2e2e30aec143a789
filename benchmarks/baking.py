"""Bakes against Cycles': their error, and their time."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy
import numpy as np

import blender_alchemy_ao
from blender_alchemy_ao.baking.unwrapping import Polygons, unwrapped
from harness import baking, building, lit_scenes, rendering, scenes

from . import common

SIZE = 512
REFERENCE_SAMPLES = 512
TRIED_SAMPLES = (8, 12, 16, 24, 32, 48, 64, 96, 128)
ROOM_SIZE = 256


def _seconds(action: Callable[[], None]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def _meshes() -> list[Any]:
    return [obj for obj in building.scene().objects if obj.type == "MESH"]


def _model(folder: Path | None) -> Any:
    if folder:
        scenes.from_file(folder / "skull.obj", (64, 64))
    else:
        building.reset()
        building.apply_modifiers(building.monkey(levels=3))
    model = max(_meshes(), key=lambda obj: len(obj.data.polygons))
    layer = model.data.uv_layers.active or model.data.uv_layers.new()
    layer.uv.foreach_set("vector", unwrapped(bpy.context, [Polygons.of(model)], SIZE)[0].reshape(-1))
    return model


def _cycles_error(image: Any, samples: int, reference: np.ndarray) -> float:
    building.scene().cycles.seed = 1
    return rendering.rms(baking.both(image, "AO", samples)[1], reference)


def _occlusion(model: Any) -> list[list[str]]:
    image = baking.target_image(SIZE, model)
    ours, reference = baking.both(image, "AO", REFERENCE_SAMPLES)
    error = rendering.rms(ours, reference)
    # The fewest with which Cycles is as close.
    samples = next(count for count in TRIED_SAMPLES if _cycles_error(image, count, reference) <= error)
    seconds = _seconds(lambda: baking.alchemy("AO")), _seconds(lambda: baking.cycles("AO", samples))
    rows = [
        [
            "AO, image",
            f"RMS {error:.3f}",
            f"{seconds[0]:.1f} s; {seconds[0] / seconds[1]:.2f} at {samples} samples",
        ]
    ]
    model.data.color_attributes.active_color = model.data.color_attributes.new("AO", "FLOAT_COLOR", "POINT")
    baking.cycles(
        "AO", REFERENCE_SAMPLES // 4, target="VERTEX_COLORS"
    )  # for each corner, of which a vertex has about six
    reference = baking.colors_of(model)[:, :3]
    taken = _seconds(lambda: baking.alchemy("AO", target="VERTEX_COLORS"))
    return [
        *rows,
        [
            "AO, vertices",
            f"RMS {rendering.rms(baking.colors_of(model)[:, :3], reference):.3f}",
            f"{taken:.1f} s",
        ],
    ]


def _room() -> list[list[str]]:
    lit_scenes.living_room((64, 64))
    baking.select(*_meshes())
    bpy.ops.object.make_single_user(obdata=True)
    bpy.ops.object.convert(target="MESH")
    bpy.ops.object.join()
    baking.unwrap(room := _meshes()[0])
    image, rows = baking.target_image(ROOM_SIZE, room), []
    for kind, lobes in (("COMBINED", {"DIFFUSE", "GLOSSY", "EMIT"}), ("DIFFUSE", set())):
        ours, reference = baking.both(
            image, kind, REFERENCE_SAMPLES, pass_filter={"DIRECT", "INDIRECT", *lobes}
        )
        # The sunlit outside would drown the room.
        inside = reference.mean(axis=1) < np.quantile(reference.mean(axis=1), 0.6)
        errors = (rendering.relative_error(ours, reference, where) for where in (..., inside))
        rows.append([f"{kind.title()}, a room", "{:.0%}; {:.0%} in its darker 60%".format(*errors), ""])
    return rows


def main() -> None:
    options = common.parser(__doc__).parse_args()
    blender_alchemy_ao.register()
    header = ["Bake", "Error", "Time, and over Cycles' at equal error"]
    common.print_table("Baking", header, [*_occlusion(_model(options.scenes)), *_room()])


if __name__ == "__main__":
    main()
