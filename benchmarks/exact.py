"""The exact picture against Cycles, Default on hard light, and paths in each pixel against the probes."""

from collections.abc import Callable
from functools import partial

import bpy
import numpy as np

import blender_alchemy_ao
from harness import building as b
from harness import hard_light, measure, rendering, scenes

from . import common, lit_picture, timing

_HARD = (
    hard_light.dim_room_in_fog, hard_light.tubes_in_fog, hard_light.spots_in_a_texture,
    hard_light.hdri_on_a_dome, hard_light.satin_steel_room, hard_light.sun_off_a_mirror,
    hard_light.filament_in_a_globe, hard_light.ball_in_a_glass_cube, hard_light.half_clear_vase,
    hard_light.legs_under_small_lights,
)  # fmt: skip


def _cycles(samples: int) -> np.ndarray:
    """With its own clamp and Filter Glossy."""
    b.assign(
        b.scene().cycles, device="CPU", samples=samples, use_denoising=False, use_adaptive_sampling=False,
        max_bounces=12, diffuse_bounces=8, glossy_bounces=8,
    )  # fmt: skip
    return rendering.render_with("CYCLES")["combined"]


def _blocks(image: np.ndarray, side: int) -> np.ndarray:
    rows, columns = (length // side for length in image.shape[:2])
    return np.asarray(
        image[: rows * side, : columns * side].reshape(rows, side, columns, side, -1).mean((1, 3))
    )


def _room(walls: str) -> list[str]:
    hard_light.room_of_all_lights((192, 112), walls)
    wanted = _blocks(_cycles(1024), 16)
    found = (rendering.alchemy(use_radiance_cache=False, samples=count)["combined"] for count in (16, 256))
    return [walls, *(f"{rendering.relative_error(_blocks(image, 16), wanted):.3f}" for image in found)]


def _hard(build: Callable[[scenes.Size], None]) -> list[str]:
    build((192, 112))
    wanted = _blocks(_cycles(512), 4)
    top, found = 4 * np.quantile(wanted[..., :3], 0.9), _blocks(rendering.alchemy()["combined"], 4)
    return [
        build.__name__,
        f"{rendering.relative_error(np.minimum(found, top), np.minimum(wanted, top)):.2f}",
    ]


def _denoised() -> np.ndarray:
    """The frame, through the compositor's Denoise node of Blender 4."""
    scene = b.assign(b.scene(), use_nodes=True)
    rendering.enable_passes(scene.view_layers[0], ("normal", "diffuse_color"))
    tree = scene.node_tree
    layers, denoiser = tree.nodes["Render Layers"], tree.nodes.new("CompositorNodeDenoise")
    for source, target in (("Image", "Image"), ("Normal", "Normal"), ("DiffCol", "Albedo")):
        tree.links.new(layers.outputs[source], denoiser.inputs[target])
    tree.links.new(denoiser.outputs[0], tree.nodes["Composite"].inputs[0])
    rendering.use_format("OPEN_EXR", "32")
    path = lit_picture.FOLDER / "denoised.exr"
    b.assign(scene.render, use_compositing=True, filepath=str(path))
    bpy.ops.render.render(write_still=True)
    return rendering.read_exr(path)[""]


def _trial(name: str) -> list[str]:
    build = lit_picture.builders(None)[name]
    build(lit_picture.SIZE)
    reference, cells = lit_picture.reference_of(name, build), [name]
    exact = partial(timing.preset, "Default", use_radiance_cache=False)
    for number, choose in enumerate((timing.preset("Default"), exact(samples=1), exact(samples=4))):
        picture = lit_picture.rendered(choose)
        picture = _denoised() if number else picture
        b.scene().render.use_compositing = False
        rendering.enable_passes(b.scene().view_layers[0], ())
        (seconds,) = timing.warm_medians([choose], timing.move_camera, 1)
        cells.append(f"{measure.error(picture, reference).mean:.3f} in {seconds:.2f} s")
    return cells


def main() -> None:
    common.parser(__doc__).parse_args()
    blender_alchemy_ao.register()
    common.print_table(
        "Cache off", ["Walls", "16 samples", "256"], [_room(walls) for walls in hard_light.WALLS]
    )
    common.print_table("Hard light", ["Scene", "Default"], [_hard(build) for build in _HARD])
    columns = ["Scene", "Default", "1 path a pixel, denoised", "4 paths"]
    common.print_table("Error and time", columns, [_trial(name) for name in ("demo", "living_room")])


if __name__ == "__main__":
    main()
