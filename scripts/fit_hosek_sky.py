"""Fits the Hosek-Wilkie sky of ``nodes/daylight.py`` to Cycles' renders of it, and rewrites the table."""

import math

import numpy as np

import blender_alchemy_ao
from blender_alchemy_ao.nodes import daylight, spectra
from harness import building, rendering

SKIES = 400
SIZE = (32, 80)
LOWEST = -0.4  # radians below the horizon


def main() -> None:
    blender_alchemy_ao.register()
    building.reset(SIZE)
    world = building.world()
    world.cycles.sampling_method = "NONE"
    tree = world.node_tree
    sky = building.node(tree, "TexSky", sky_type="HOSEK_WILKIE")
    tree.links.new(sky.outputs[0], tree.nodes["Background"].inputs[0])
    building.camera((0, 0, 0), (1, 0, 0), type="PANO", panorama_type="EQUIRECTANGULAR", latitude_min=LOWEST)
    longitude, latitude = np.meshgrid(*((np.arange(side) + 0.5) / side for side in SIZE))
    longitude, latitude = (0.5 - longitude) * math.tau, LOWEST + latitude * (math.pi / 2 - LOWEST)
    directions = np.dstack(
        [np.cos(longitude) * np.cos(latitude), np.sin(longitude) * np.cos(latitude), np.sin(latitude)]
    )

    terms, targets = [], []
    for height, haze, albedo in np.random.default_rng(0).random((SKIES, 3)).tolist():
        # A share of the suns is on the horizon, where the model holds every lower one.
        elevation, turbidity = max(1.05 * height - 0.05, 0) ** 2 * math.pi / 2, 10**haze
        sun = (math.cos(elevation), 0, math.sin(elevation))
        building.assign(sky, sun_direction=sun, turbidity=turbidity, ground_albedo=albedo)
        colors = rendering.cycles(samples=1, sharp=True)["combined"][..., :3]
        xyz = colors.reshape(-1, 3) @ np.linalg.inv(spectra.XYZ_TO_RGB).T
        terms.append(
            daylight.hosek_terms(directions, elevation, turbidity, albedo).reshape(len(xyz), -1)[::3]
        )
        targets.append(np.log(np.maximum(xyz, 1e-4))[::3])
    design, wanted = np.concatenate(terms), np.concatenate(targets)
    fit = np.linalg.lstsq(design, wanted, rcond=None)[0]
    np.savetxt(
        daylight.HOSEK_FIT,
        fit,
        "%.4f",
        header="Written by scripts/fit_hosek_sky.py: one row per term, for X, Y and Z.",
    )
    print(f"Mean error of the fit: {np.abs(design @ fit - wanted).mean():.1%}")


if __name__ == "__main__":
    main()
