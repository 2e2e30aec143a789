"""The lit picture against converged Cycles, beside the peers. Pictures go to out/lit."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

import blender_alchemy_ao
from harness import building, lit_scenes, rendering, scenes

from . import common, timing

SIZE = (320, 180)
REFERENCE_SAMPLES = 128
FOLDER = common.OUTPUT / "lit"
# The method's constants are chosen on the first set, and judged on the second.
TUNED = ("living_room", "atrium", "product", "demo", "glossy_car")
HELD_OUT = ("lamp_room", "zdm2", "table_top", "foliage", "night_street", "glassware")


def shown(image: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Exposed so that the reference has a mean of 0.25, and compressed as a display would."""
    colors = reference[..., :3]
    exposed = np.maximum(image[..., :3], 0) * 0.25 / np.minimum(colors, np.quantile(colors, 0.95)).mean()
    return np.sqrt(exposed / (1 + exposed))


def error(image: np.ndarray, reference: np.ndarray) -> float:
    """The RMS difference of what is shown, over blocks of 2 × 2 pixels."""
    height, width = reference.shape[:2]
    found, wanted = (
        shown(item, reference).reshape(height // 2, 2, width // 2, 2, 3).mean(axis=(1, 3))
        for item in (image, reference)
    )
    return rendering.rms(found, wanted)


def rendered(choose: timing.Choice) -> np.ndarray:
    choose()
    return rendering.render_with(building.scene().render.engine)["combined"]


ENGINES = {
    "EEVEE": timing.eevee(16),
    "Cycles, 1 sample": timing.denoised_cycles(1),
    **{name: timing.preset(name) for name in ("Draft", "Default", "Accurate")},
}
PEERS = ("EEVEE", "Cycles, 1 sample")


def builders(folder: Path | None) -> dict[str, Callable[[scenes.Size], None]]:
    known = scenes.named(folder) | vars(lit_scenes)
    return {name: known[name] for name in (*TUNED, *HELD_OUT) if name in known}


def kept(name: str, label: str, choose: timing.Choice, reuse: bool) -> np.ndarray:
    path = FOLDER / f"{name}, {label}.npy"
    if not (reuse and path.exists()):
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path, rendered(choose))
    return np.asarray(np.load(path))


def reference_of(name: str, reuse: bool) -> np.ndarray:
    return kept(name, "Cycles", timing.denoised_cycles(REFERENCE_SAMPLES), reuse)


def main() -> None:
    parser = common.parser(__doc__, reusable=True)
    parser.add_argument("--only", nargs="+", metavar="SCENE", help="just these scenes")
    parser.add_argument("--time", action="store_true", help="also time each engine")
    options = parser.parse_args()
    blender_alchemy_ao.register()
    errors, times = [], []
    for name, build in builders(options.scenes).items():
        if options.only and name not in options.only:
            continue
        build(SIZE)
        reference = reference_of(name, options.reuse)
        images = {
            label: kept(name, label, run, options.reuse and label in PEERS) for label, run in ENGINES.items()
        }
        eevee, *others = (error(image, reference) for image in images.values())
        errors.append([name + "\\*" * (name in TUNED), f"{eevee:.3f}", *(f"{e / eevee:.2f}" for e in others)])
        pictures = {
            label: shown(image, reference) ** 2 for label, image in ({"Cycles": reference} | images).items()
        }
        sheet = rendering.sheet({label: rendering.to_picture(p) for label, p in pictures.items()}, 3)
        sheet.save(FOLDER / f"{name}.png")
        if options.time:
            # An object moves each time, so that no engine can keep its light.
            seconds = [timing.warm_medians([choose], timing.move_object, 1)[0] for choose in ENGINES.values()]
            times.append([name, *(f"{value:.2f}" for value in seconds)])
    common.print_table("EEVEE's error, then the others' as ratios to it", ["Scene", *ENGINES], errors)
    if times:
        common.print_table("Seconds per warm frame", ["Scene", *ENGINES], times)


if __name__ == "__main__":
    main()
