"""Time and memory at ten times the work, and memory over a long animation.

Each case runs in a process of its own, with the default settings.
"""

import math
import tempfile
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from harness import baking, building, lit_scenes, rendering, rooms, scenes

from . import common, memory, timing
from .processes import in_a_new_process

SIZE = (640, 360)
FRAMES = 500


def _triangles(factor: int) -> None:
    scenes.demo(SIZE)
    building.terrain(round(math.sqrt(50_000 * factor)))


def _lamps(factor: int) -> None:
    scenes.demo(SIZE)
    for index in range(2 * factor):
        building.lamp("POINT", (4 * math.cos(index), 4 * math.sin(index), 4), energy=50)


def _bulbs(count: int) -> None:
    lit_scenes.lamp_room(SIZE)
    places = np.random.default_rng(0).uniform((-2.8, -2.3, 2.3), (2.8, 2.3, 2.6), (count, 3))
    holder = building.add(building.mesh(places, np.zeros((0, 3))), instance_type="VERTS")
    building.ball(0.01, segments=12, material=rooms.glow((1, 0.8, 0.6), 2e4 / count), parent=holder)
    for lamp in list(bpy.data.lights):
        bpy.data.lights.remove(lamp)


def _glasses(factor: int) -> None:
    scenes.demo(SIZE)
    glass = building.material("BsdfGlass", {"Roughness": 0.0})
    for x, y in np.random.default_rng(0).uniform(-3, 3, (5 * factor, 2)):
        building.ball(0.2, (x, y, 0.2), 24, material=glass)


def _fog_boxes(factor: int) -> None:
    scenes.demo(SIZE)
    fog = building.matte()
    tree = fog.node_tree
    building.feed(
        tree, tree.get_output_node("ALL").inputs["Volume"], building.node(tree, "VolumeScatter").outputs[0]
    )
    tree.nodes.remove(tree.nodes["Shader"])
    for place in np.random.default_rng(0).uniform((-3, -3, 0), (3, 3, 3), (30 * factor, 3)):
        building.cube(0.3, place, material=fog)


GROWING: dict[str, Callable[[int], object]] = {
    "100,000 triangles": _triangles,
    "5,000 instances": lambda factor: scenes.instanced(5_000 * factor, SIZE),
    "2 lamps": _lamps,
    "100 glowing bulbs": lambda factor: _bulbs(100 * factor),
    "5 glass balls": _glasses,
    "30 boxes of fog": _fog_boxes,
    "640 × 360 pixels": lambda factor: scenes.demo((round(640 * factor**0.5), round(360 * factor**0.5))),
}


def _grow(name: str, factor: int) -> list[float]:
    GROWING[name](factor)
    return [*timing.warm_medians([timing.preset("Default")], timing.move_object, 2), memory.peak_megabytes()]


def _widen(estimator: str) -> list[float]:
    """AO's time at a radius of half a metre, and of ten."""
    scenes.demo(SIZE)
    choices = (
        timing.preset("Default", estimator=estimator, radius=radius, **rendering.PLAIN)
        for radius in (0.5, 10)
    )
    return [timing.pass_times(choose, timing.move_camera, 5)["AO"] for choose in choices]


def _bake(side: int) -> list[float]:
    building.reset()
    baking.select(building.cube())
    building.scene().alchemy_ao.samples = 1
    operators: Any = bpy.ops
    operators.alchemy_ao.bake_occlusion(size=side)
    return [memory.peak_megabytes()]


def _animate() -> list[float]:
    """The peak after a fifth of the frames, and after all."""
    scenes.demo((96, 54))
    timing.preset("Default", samples=2, far_light_resolution=24)()
    scene, peaks = building.assign(building.scene(), frame_end=FRAMES), []
    building.assign(scene.objects["Monkey"].modifiers.new("Wave", "WAVE"), height=0.1)
    for frame in (1, FRAMES):
        for obj in (scene.objects["Ball"], scene.camera):
            obj.location.x += 1
            obj.keyframe_insert("location", frame=frame)
    bpy.app.handlers.render_post.append(lambda *_: peaks.append(memory.peak_megabytes()))
    rendering.use_format("PNG", "8")
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = f"{folder}/"
        bpy.ops.render.render(animation=True)
    bpy.app.handlers.render_post.pop()  # one that is left can hang bpy at exit
    return [peaks[FRAMES // 5], peaks[-1]]


def main() -> None:
    common.parser(__doc__).parse_args()
    rows = []
    for name in GROWING:
        small, large = (in_a_new_process(_grow, name, factor) for factor in (1, 10))
        rows.append([name, *(f"{after / before:.1f}" for before, after in zip(small, large, strict=True))])
    common.print_table("Ten times the work, with an object moving", ["From", "Time", "Peak memory"], rows)
    radii = {name: in_a_new_process(_widen, name) for name in ("ALCHEMY", "LINE_SWEEP")}
    rows = [[name, f"{wide / narrow:.2f}"] for name, (narrow, wide) in radii.items()]
    common.print_table("AO's time at R = 10 m, over that at 0.5 m", ["Estimator", "Ratio"], rows)
    rows = [[f"{side:,}", f"{in_a_new_process(_bake, side)[0]:,.0f} MB"] for side in (4096, 8192, 16384)]
    common.print_table("Peak memory of Bake AO", ["Image's side", "Peak"], rows)
    peaks = [f"{peak:.0f} MB" for peak in in_a_new_process(_animate)]
    common.print_table(
        "Peak memory in an animation with a deforming mesh",
        [f"{FRAMES // 5} frames", f"{FRAMES} frames"],
        [peaks],
    )


if __name__ == "__main__":
    main()
