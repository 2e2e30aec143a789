"""Fits each estimator's s and k to Cycles on the fitting scenes. Copy the result to passes/occlusion.py."""

import itertools

import numpy as np

import blender_alchemy_ao
from blender_alchemy_ao.passes.occlusion import estimate
from harness import rendering

from . import common, references

SCALES = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.4, 1.7, 2.0)
CONTRASTS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
# Small enough that 1 - s S stays positive, so that S can be read back.
PROBE_SCALE = 0.05


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument(
        "estimators", nargs="*", default=[name for name in estimate.CALIBRATIONS if name != "SPHERE"]
    )
    options = parser.parse_args()
    blender_alchemy_ao.register()
    pairs = list(itertools.product(SCALES, CONTRASTS))
    ratios: dict[str, list[list[float]]] = {name: [] for name in options.estimators}
    for reference in references.each_scene(references.FITTED, options.scenes, reuse=True):
        for name in options.estimators:
            estimate.CALIBRATIONS[name] = estimate.Calibration(PROBE_SCALE, 1)
            obscurance = (1 - rendering.alchemy("ao_raw", estimator=name, samples=1)["ao_raw"]) / PROBE_SCALE
            errors = [
                reference.error(_smoothed(np.clip(1 - s * obscurance, 0, 1) ** k, reference))
                for s, k in pairs
            ]
            ratios[name].append([error / reference.error(reference.eevee) for error in errors])
    # The high power lets the worst scene count most: users judge an estimator by that one.
    best = {name: int(np.mean(np.power(found, 8), axis=0).argmin()) for name, found in ratios.items()}
    rows = [
        (name, *pairs[index], np.round(np.array(ratios[name])[:, index], 2)) for name, index in best.items()
    ]
    common.print_table("The best fit", ["Estimator", "s", "k", "Error over EEVEE's, per scene"], rows)


def _smoothed(ao: np.ndarray, reference: references.Reference) -> np.ndarray:
    """Stands in for the blur and the samples, which need not be rendered again for each s and k."""
    sums = np.stack([ao * reference.surface, reference.surface])
    for axis in (1, 2):
        sums = np.sum([np.roll(sums, shift, axis) for shift in range(-2, 3)], axis=0)
    return sums[0] / np.maximum(sums[1], 1)


if __name__ == "__main__":
    main()
