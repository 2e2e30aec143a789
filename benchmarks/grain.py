"""How mottled each estimator's AO pass is with the default samples, and how much of that crawls."""

import numpy as np

import blender_alchemy_ao
from harness import building, lit_scenes, measure, rendering, scenes

from . import common

SIZE = (960, 540)
SCENES = {"interior": scenes.interior, "atrium": lit_scenes.atrium}
CONVERGED = {"samples": 48, "shading_interval": 1}
USUAL = {"samples": 8, "shading_interval": 8}
_STEP = 0.004  # of the camera, in metres: under a pixel


def _grain(estimator: str) -> np.ndarray:
    usual, converged = (
        rendering.alchemy("ao", estimator=estimator, **how)["ao"] for how in (USUAL, CONVERGED)
    )
    return np.asarray(usual - converged)


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("estimators", nargs="*", default=["ALCHEMY", "HORIZON"])
    options = parser.parse_args()
    blender_alchemy_ao.register()
    rows = {name: [name] for name in options.estimators}
    for build in SCENES.values():
        for name, row in rows.items():
            build(SIZE)
            building.assign(building.scene().alchemy_ao, debug_view="AO", **rendering.PLAIN)
            before = _grain(name)
            building.scene().camera.location.x += _STEP
            row.append(f"{measure.mottle(before):.4f}, {measure.mottle(_grain(name) - before):.4f}")
    common.print_table("The grain, and its change in a slow move", ["Estimator", *SCENES], rows.values())


if __name__ == "__main__":
    main()
