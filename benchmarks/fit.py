"""Fits each estimator's s, k and c to Cycles, for its worst scene. Copy the result to shaping.FITS."""

import itertools
from pathlib import Path
from typing import NamedTuple

import numpy as np

import blender_alchemy_ao
from blender_alchemy_ao.passes.occlusion import shaping
from blender_alchemy_ao.passes.occlusion.shaping import Shape
from harness import rendering

from . import common, references

SCALES = tuple(float(f"{scale:.2g}") for scale in np.geomspace(0.05, 3, 64))
CONTRASTS = (0.7, 0.85, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 10)
FALLOFFS = (0.1, 0.25, 0.4, 0.55, 0.7, 1.0)
# Small enough that 1 - s S stays positive, so that S can be read back.
_PROBE_SCALE = 0.05
_PIXELS = 5000
# A smaller error cannot be seen, so a scene where EEVEE has one does not set the fit for all others.
_LEAST_ERROR = 0.02


class Obscurance(NamedTuple):
    """An estimator's S at some pixels of a scene, over all the estimates that are averaged there."""

    mean: np.ndarray
    deviation: np.ndarray
    cycles: np.ndarray
    eevee_error: np.ndarray

    def error(self, scale: float, contrast: float) -> float:
        """Two values of that mean and deviation stand in for all the estimates."""
        spread = np.minimum(self.deviation, np.abs(self.mean))
        ao = np.mean(
            [np.clip(1 - scale * (self.mean + side), 0, 1) ** contrast for side in (spread, -spread)], 0
        )
        return rendering.rms(ao, self.cycles)


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("estimators", nargs="*", default=list(shaping.FITS))
    parser.add_argument("--stored", action="store_true", help="fit the last run's estimates again")
    options = parser.parse_args()
    blender_alchemy_ao.register()
    cases = [(name, falloff) for name in options.estimators for falloff in _falloffs(name)]
    if not options.stored:
        for reference in references.each_scene(references.FITTED, options.scenes, reuse=True):
            for case in cases:
                _path(reference.name, *case).parent.mkdir(parents=True, exist_ok=True)
                np.savez(_path(reference.name, *case), **_measure(reference, *case)._asdict())
    header = ["Estimator", "s", "k", "c", "Error over EEVEE's, per scene"]
    common.print_table("The best fit", header, map(_fit, options.estimators))


def _falloffs(estimator: str) -> tuple[float, ...]:
    return FALLOFFS if estimator.startswith("ALCHEMY") else FALLOFFS[:1]


def _path(scene: str, estimator: str, falloff: float) -> Path:
    return common.OUTPUT / "estimates" / f"{scene}-{estimator}-{falloff}.npz"


def _measure(reference: references.Reference, estimator: str, falloff: float) -> Obscurance:
    pixels = np.random.default_rng(0).choice(np.flatnonzero(reference.surface), _PIXELS)
    moments = []
    for power in (1, 2):
        shaping.FITS[estimator] = Shape(_PROBE_SCALE, power, falloff)
        ao = rendering.alchemy("ao", estimator=estimator, samples=references.SAMPLES)["ao"]
        moments.append(ao.flat[pixels].astype(float))
    mean, deviation = 1 - moments[0], np.sqrt(np.maximum(moments[1] - moments[0] ** 2, 0))
    eevee_error = np.array(reference.error(reference.eevee))
    return Obscurance(mean / _PROBE_SCALE, deviation / _PROBE_SCALE, reference.ao.flat[pixels], eevee_error)


def _fit(estimator: str) -> tuple[object, ...]:
    fits = []
    for falloff in _falloffs(estimator):
        paths = [_path(name, estimator, falloff) for name in references.FITTED]
        scenes = [Obscurance(**np.load(path)) for path in paths if path.exists()]
        eevee = np.array([scene.eevee_error for scene in scenes])
        without_ao = np.array([scene.error(0, 1) for scene in scenes])
        for scale, contrast in itertools.product(SCALES, CONTRASTS):
            errors = np.array([scene.error(scale, contrast) for scene in scenes])
            ratios = errors / np.maximum(eevee, _LEAST_ERROR)
            # Users judge an estimator by its worst scene. The mean only settles near ties.
            rank = (bool((errors >= without_ao).any()), ratios.max() + 0.2 * ratios.mean())
            fits.append((rank, scale, contrast, falloff, (errors / eevee).round(2).tolist()))
    return estimator, *min(fits)[1:]


if __name__ == "__main__":
    main()
