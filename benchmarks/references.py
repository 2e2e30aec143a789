"""The scenes of the accuracy benchmark, and Cycles' and EEVEE's AO for them."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np

from harness import building, rendering, scenes

from . import ao_scenes
from .common import OUTPUT

SIZE = (640, 360)
SAMPLES = 16
CYCLES_SAMPLES = 256
# The defaults are fitted on the first set, and judged on the second.
FITTED = (
    "demo",
    "interior",
    "village",
    "thin_parts",
    "colonnade",
    "cloister",
    "skull",
    "bust",
    "boulder",
    "pebble",
)
HELD_OUT = ("close_up", "zdm2", "render_voxelao_teapots", "dutch_ship_medium_1k", "SimpleInstancing")


@dataclass(frozen=True)
class Reference:
    name: str
    ao: np.ndarray
    surface: np.ndarray  # the pixels that are compared: those that surfaces cover wholly
    eevee: np.ndarray
    seconds: np.ndarray  # of Cycles and of EEVEE

    def error(self, ao: np.ndarray) -> float:
        return rendering.rms(ao, self.ao, self.surface)


def each_scene(names: tuple[str, ...], folder: Path | None, reuse: bool) -> Iterator[Reference]:
    """Builds each scene in turn. With `reuse`, references come from the last run where it has them."""
    builders = scenes.named(folder) | ao_scenes.BUILDERS
    for name in filter(builders.__contains__, names):
        builders[name](SIZE)
        building.scene().render.film_transparent = True
        building.scene().view_layers[0].material_override = building.matte()
        building.world()
        building.assign(building.scene().alchemy_ao, **rendering.PLAIN)
        path = OUTPUT / "references" / f"{name}-{bpy.app.version_string.split()[0]}.npz"
        if not (reuse and path.exists()):
            path.parent.mkdir(parents=True, exist_ok=True)
            _render_references(path)
        yield Reference(name, **np.load(path))


def _render_references(path: Path) -> None:
    start = time.perf_counter()
    cycles = rendering.cycles("ao", samples=CYCLES_SAMPLES)
    middle = time.perf_counter()
    eevee = rendering.eevee("ao", samples=SAMPLES)["ao"]
    seconds = np.array([middle - start, time.perf_counter() - middle])
    np.savez_compressed(
        path, ao=cycles["ao"], surface=cycles["combined"][..., 3] > 0.999, eevee=eevee, seconds=seconds
    )
