"""Plots the lit picture's error against time, for the presets and their peers, into out/lit/frontier.png."""

import matplotlib.pyplot as plt
import numpy as np

import blender_alchemy_ao
from harness import measure

from . import common, lit_picture, timing

SCENES = ("demo", "living_room")
EEVEE = {"EEVEE": lit_picture.PEERS["EEVEE"]}
CYCLES = {f"Cycles {samples}": timing.denoised_cycles(samples) for samples in (1, 4, 16)}
ENGINES = lit_picture.PRESETS | EEVEE | CYCLES


def errors_and_times(name: str) -> dict[str, tuple[float, float]]:
    build = lit_picture.builders(None)[name]
    build(lit_picture.SIZE)
    reference = lit_picture.reference_of(name, build)
    errors = {
        label: measure.error(lit_picture.rendered(choose), reference) for label, choose in ENGINES.items()
    }
    return {label: (_seconds(choose), errors[label].mean) for label, choose in ENGINES.items()}


def _seconds(choose: timing.Choice) -> float:
    return timing.warm_medians([choose], timing.move_object, 1)[0]


def _over_cycles(found: dict[str, tuple[float, float]], label: str) -> str:
    """Its time over that which Cycles needs for the same error, between the nearest numbers of samples."""
    times, errors = np.log([found[name] for name in reversed(CYCLES)]).T
    seconds, error = found[label]
    return f"{seconds / np.exp(np.interp(np.log(error), errors, times)):.2f}"


def main() -> None:
    common.parser(__doc__).parse_args()
    blender_alchemy_ao.register()
    results = {name: errors_and_times(name) for name in SCENES}
    figure, panels = plt.subplots(1, len(SCENES), figsize=(10, 4), layout="constrained")
    for panel, (name, found) in zip(panels, results.items(), strict=True):
        for group, color in ((lit_picture.PRESETS, "C1"), (EEVEE, "C2"), (CYCLES, "C0")):
            panel.loglog(*zip(*(found[label] for label in group), strict=True), "o-", color=color)
        for label, place in found.items():
            offset, side = ((0, -14), "right") if label in lit_picture.PRESETS else ((5, 5), "left")
            panel.annotate(label, place, xytext=offset, textcoords="offset points", ha=side)
        panel.set(title=name.replace("_", " "), xlabel="seconds per frame", ylabel="mean FLIP")
        panel.margins(0.22, 0.15)
    figure.savefig(lit_picture.FOLDER / "frontier.png", dpi=90)
    rows = [
        [label, *(f"{found[label][1]:.3f} in {found[label][0]:.2f} s" for found in results.values())]
        for label in ENGINES
    ]
    common.print_table("Error and time", ["Engine", *SCENES], rows)
    rows = [
        [label, *(_over_cycles(found, label) for found in results.values())]
        for label in ("Default", "Accurate")
    ]
    common.print_table("Time over Cycles', at equal error", ["Preset", *SCENES], rows)


if __name__ == "__main__":
    main()
