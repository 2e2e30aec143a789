"""Each estimator's AO pass against Cycles', beside EEVEE's. Pictures go to out/accuracy."""

import time

import numpy as np

import blender_alchemy_ao
from blender_alchemy_ao.settings.properties import ESTIMATORS
from harness import rendering

from . import common, references


def main() -> None:
    parser = common.parser(__doc__, reusable=True)
    parser.add_argument("estimators", nargs="*", default=[item[0] for item in ESTIMATORS if item])
    options = parser.parse_args()
    blender_alchemy_ao.register()
    folder = common.OUTPUT / "accuracy"
    folder.mkdir(parents=True, exist_ok=True)

    errors: dict[str, dict[str, float]] = {}
    seconds: dict[str, list[float]] = {}
    for reference in references.each_scene(
        references.FITTED + references.HELD_OUT, options.scenes, options.reuse
    ):
        images = {"Cycles": reference.ao, "EEVEE": reference.eevee}
        for name, taken in zip(images, reference.seconds, strict=True):
            seconds.setdefault(name, []).append(taken)
        for name in options.estimators:
            rendering.alchemy("ao", estimator=name, samples=1)
            start = time.perf_counter()
            images[name] = rendering.alchemy("ao", samples=references.SAMPLES)["ao"]
            seconds.setdefault(name, []).append(time.perf_counter() - start)
        images["No AO"] = np.ones_like(reference.ao)
        errors[reference.name] = {name: reference.error(ao) for name, ao in images.items()}
        shown = {name: np.where(reference.surface, ao, 1) for name, ao in images.items()}
        pictures = {name: rendering.to_picture(ao) for name, ao in shown.items()}
        rendering.sheet(pictures, 3).save(folder / f"{reference.name}.png")
        differences = {
            name: rendering.to_picture(_signed(ao - shown["Cycles"])) for name, ao in shown.items()
        }
        rendering.sheet(differences, 3).save(folder / f"{reference.name}_error.png")

    def row(name: str) -> list[str]:
        cells = [
            f"{e[name]:.3f}" if name == "EEVEE" else f"{e[name] / e['EEVEE']:.2f}" for e in errors.values()
        ]
        return [name, *cells, f"{np.median(seconds.get(name, [0])) / np.median(seconds['EEVEE']):.3f}"]

    header = ["", *(f"{name}{'*' * (name in references.FITTED)}" for name in errors), "Time"]
    title = "EEVEE's RMS error, then each estimator's error and time as ratios to EEVEE's (* fitted on)"
    common.print_table(title, header, map(row, ["EEVEE", "No AO", *options.estimators]))


def _signed(difference: np.ndarray) -> np.ndarray:
    """Red where too bright, blue where too dark."""
    return np.dstack([difference.clip(0), 0 * difference, (-difference).clip(0)]) ** 2 * 8


if __name__ == "__main__":
    main()
