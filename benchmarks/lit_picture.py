"""The lit picture under an HDRI against full Cycles, beside EEVEE's. Pictures go to out/lit."""

import numpy as np

import blender_alchemy_ao
from harness import building, rendering, scenes

from . import common

SIZE = (480, 270)
CASES = (
    ("demo", "forest"),
    ("demo", "sunrise"),
    ("village", "courtyard"),
    ("thin_parts", "sunset"),
    ("skull", "forest"),
)
VOXEL = {"estimator": "VOXEL", "use_bent_normals": True, "use_multi_bounce": True}


def main() -> None:
    options = common.parser(__doc__, reusable=True).parse_args()
    blender_alchemy_ao.register()
    folder = common.OUTPUT / "lit"
    folder.mkdir(parents=True, exist_ok=True)
    builders, rows = scenes.named(options.scenes), []
    for name, hdri in (case for case in CASES if case[0] in builders):
        builders[name](SIZE)
        building.hdri(hdri, turn=200)
        building.scene().render.film_transparent = True
        kept = folder / f"{name}_{hdri}.npz"
        if not (options.reuse and kept.exists()):
            cycles = rendering.cycles(samples=256, bounces=8)["combined"]
            np.savez(kept, Cycles=cycles, EEVEE=rendering.eevee(samples=16)["combined"])
        images = dict(np.load(kept)) | {
            "Default": rendering.alchemy(samples=16)["combined"],
            "Voxel": rendering.alchemy(samples=16, **VOXEL)["combined"],
        }
        surface = images["Cycles"][..., 3] > 0.999
        # Compressed as a display would, so that highlights do not decide the figure.
        shown = {label: np.sqrt(image[..., :3] / (1 + image[..., :3])) for label, image in images.items()}
        errors = [rendering.rms(image, shown["Cycles"], surface) for image in list(shown.values())[1:]]
        rows.append(
            [f"{name}, {hdri}", f"{errors[0]:.3f}", *(f"{error / errors[0]:.2f}" for error in errors[1:])]
        )
        pictures = {label: rendering.to_picture(image**2) for label, image in shown.items()}
        rendering.sheet(pictures, 4).save(folder / f"{name}_{hdri}.png")
    header = ["Scene, HDRI", "EEVEE", "Default settings", "Voxel, bent normals, multi-bounce"]
    common.print_table("EEVEE's RMS error, then this engine's as a ratio to it", header, rows)


if __name__ == "__main__":
    main()
