"""Adds up the samples of the passes that are drawn apart from the picture."""

import numpy as np

from ..settings.render_passes import RenderPass

_MATTE_KINDS = ("Object", "Material", "Asset")  # in the order of shaders/output/surface_data.glsl


class Mean:
    def __init__(self, over_surfaces: bool) -> None:
        """With `over_surfaces`, the background does not dilute an edge."""
        self._over_surfaces = over_surfaces
        self._total: np.ndarray | float = 0.0
        self._count: np.ndarray | int = 0

    def add(self, pixels: np.ndarray, covered: np.ndarray) -> None:
        self._total += pixels
        self._count += covered[..., None].astype(np.int32) if self._over_surfaces else 1

    def result(self) -> np.ndarray:
        return np.asarray(self._total / np.maximum(self._count, 1), np.float32)


class Ranks:
    """One kind of Cryptomatte: each pixel's ids and their coverage. Ids past the last rank are dropped."""

    def __init__(self, shape: tuple[int, ...], ranks: int) -> None:
        self._ids = np.zeros((ranks, *shape), np.float32)
        self._counts = np.zeros((ranks, *shape), np.float32)
        self._samples = 0

    def add(self, ids: np.ndarray, covered: np.ndarray) -> None:
        self._samples += 1
        waiting = covered.copy()
        for known, counts in zip(self._ids, self._counts, strict=True):
            taken = waiting & ((known == ids) | (counts == 0))
            np.copyto(known, ids, where=taken)
            counts += taken
            waiting &= ~taken
            if not waiting.any():
                break

    def result(self, level: int) -> np.ndarray:
        """Two ranks, as id, coverage, id, coverage."""
        order = np.argsort(-self._counts, axis=0, kind="stable")[2 * level : 2 * level + 2]
        ids, counts = (np.take_along_axis(values, order, axis=0) for values in (self._ids, self._counts))
        return np.stack([ids[0], counts[0] / self._samples, ids[1], counts[1] / self._samples], axis=-1)


class Tallies:
    """For one tile."""

    def __init__(self, passes: list[RenderPass], shape: tuple[int, int]) -> None:
        self.outputs = {item.output for item in passes}
        self._means = {name: Mean(name == "VECTOR") for name in self.outputs - {"MATTES"}}
        levels = {item.matte[0]: item.matte[1] + 1 for item in passes if item.matte}
        self._ranks = {kind: Ranks(shape, 2 * count) for kind, count in levels.items()}

    def add(self, output: str, pixels: np.ndarray, covered: np.ndarray) -> None:
        if output != "MATTES":
            self._means[output].add(pixels, covered)
            return
        for kind, ranks in self._ranks.items():
            ranks.add(pixels[..., _MATTE_KINDS.index(kind)], covered)

    def result(self, item: RenderPass) -> np.ndarray:
        if item.matte:
            return self._ranks[item.matte[0]].result(item.matte[1])
        return self._means[item.output].result()
