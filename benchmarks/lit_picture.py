"""The lit picture against converged Cycles, beside the peers. Pictures go to out/lit."""

import inspect
import zlib
from collections.abc import Callable
from pathlib import Path

import bpy
import numpy as np

import blender_alchemy_ao
from harness import building, lit_scenes, measure, rendering, scenes, soft_scenes

from . import common, timing

SIZE = (960, 540)
REFERENCE_SAMPLES = 64
FOLDER = common.OUTPUT / "lit"
SCENES = (
    "demo", "product", "atrium", "living_room", "mirror_room", "lamp_room", "night_room", "zdm2",
    "table_top", "foliage", "night_street", "glossy_car", "glassware", "gems", "GlassHurricaneCandleHolder",
    "head", "velvet_chair", "bar_shelf",
)  # fmt: skip
# No constant is chosen by looking at these.
HELD_OUT = ("shop_window",)
YARDSTICK = "Cycles, 1 sample"
PEERS = {YARDSTICK: timing.denoised_cycles(1), "EEVEE": timing.eevee(16)}
PRESETS = {name: timing.preset(name) for name in ("Draft", "Default", "Accurate")}
FOURFOLD = {"Accurate, 80 samples": timing.preset("Accurate", samples=80)}

Builder = Callable[[scenes.Size], None]


def rendered(choose: timing.Choice) -> np.ndarray:
    choose()
    return rendering.render_with(building.scene().render.engine)["combined"]


def builders(folder: Path | None) -> dict[str, Builder]:
    known = scenes.named(folder) | vars(lit_scenes) | vars(soft_scenes)
    return {name: known[name] for name in (*SCENES, *HELD_OUT) if name in known}


def cached(name: str, build: Builder, label: str, choose: timing.Choice) -> np.ndarray:
    """Another engine's picture of the current scene. It is drawn again when Blender or `build` changes."""
    digest = zlib.crc32(f"{bpy.app.version}{SIZE}{inspect.getsource(build)}".encode())
    path = FOLDER / "cache" / f"{name}, {label}, {digest:08x}.npy"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, rendered(choose))
    return np.asarray(np.load(path))


def reference_of(name: str, build: Builder) -> np.ndarray:
    # Our pictures follow Cycles' clamp too, so it must be the same whether the reference is drawn or kept.
    rendering.use_cycles(REFERENCE_SAMPLES, bounces=8)
    return cached(name, build, "Cycles", timing.denoised_cycles(REFERENCE_SAMPLES))


def _errors(name: str, build: Builder, presets: dict[str, timing.Choice]) -> list[str]:
    reference = reference_of(name, build)
    images = {label: cached(name, build, label, choose) for label, choose in PEERS.items()}
    images |= {label: rendered(choose) for label, choose in presets.items()}
    pictures = {
        label: measure.shown(image, reference) ** 2
        for label, image in ({"Cycles": reference} | images).items()
    }
    rendering.sheet({label: rendering.to_picture(p) for label, p in pictures.items()}, 2).save(
        FOLDER / f"{name}.png"
    )
    unit, *others = (measure.error(image, reference) for image in images.values())
    ratios = (f"{error.mean / unit.mean:.2f}, {error.worst_tiles / unit.worst_tiles:.2f}" for error in others)
    return [f"{unit.mean:.3f}, {unit.worst_tiles:.3f}", *ratios]


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--only", nargs="+", metavar="SCENE", help="just these scenes")
    parser.add_argument("--time", action="store_true", help="also time each engine, at 1280 × 720")
    parser.add_argument("--converge", action="store_true", help="add Accurate with four times its samples")
    options = parser.parse_args()
    blender_alchemy_ao.register()
    presets, errors, times = PRESETS | FOURFOLD if options.converge else PRESETS, [], []
    for name, build in builders(options.scenes).items():
        if options.only and name not in options.only:
            continue
        build(SIZE)
        errors.append([name + "\\*" * (name in HELD_OUT), *_errors(name, build, presets)])
        if options.time:
            building.resize((1280, 720))
            # An object moves each time, so that no engine can keep its light.
            unit, *others = timing.warm_medians([PEERS[YARDSTICK], *PRESETS.values()], timing.move_object, 2)
            times.append([name, f"{unit:.2f}", *(f"{seconds / unit:.2f}" for seconds in others)])
    title = "FLIP's mean and worst tiles for Cycles at one sample, then the others' as ratios to those"
    common.print_table(title, ["Scene", *PEERS, *presets], errors)
    if times:
        title = "Seconds per warm frame for Cycles at one sample, then the presets' as ratios to it"
        common.print_table(title, ["Scene", YARDSTICK, *PRESETS], times)


if __name__ == "__main__":
    main()
