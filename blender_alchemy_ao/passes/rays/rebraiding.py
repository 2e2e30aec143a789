"""Lets the top-level tree hold parts of a mesh in place of the whole (Benthin et al. 2017).

A building that is merged by material has meshes whose boxes all fill it, so every ray would enter each.
"""

from typing import NamedTuple

import numpy as np

from ...data.constants import BOX_BITS, ENTRY_BITS
from .clustering import half_areas

# A step of the top-level tree costs about this share of entering a mesh.
_NODE_COST = 0.15


class Entries(NamedTuple):
    """Items of a mesh's tree that together hold all of it."""

    items: np.ndarray
    boxes: np.ndarray  # (entries, 2, 3)


def best_entries(items: np.ndarray, box: np.ndarray) -> Entries:
    """Those whose boxes have the least area, and so are entered least often."""
    top = items[: 1 << ENTRY_BITS]
    words = top[:, 1:3].view(np.int32)
    steps = words[..., None] >> BOX_BITS * np.arange(3) & (1 << BOX_BITS) - 1
    exponents = (top[:, 0, 0].view(np.int32) & 0xFF) - 127
    # By node, child and corner. Those of a leaf mean nothing.
    boxes = (top[:, None, None, 0, :3] + np.ldexp(steps, exponents[:, None, None, None])).swapaxes(1, 2)
    counts = np.count_nonzero(steps[:, 0, :, 0] <= steps[:, 1, :, 0], axis=1).tolist()
    firsts, areas = (
        top[:, 0, 3].astype(int).tolist(),
        half_areas((boxes[:, :, 1] - boxes[:, :, 0]).T).T.tolist(),
    )

    def cut(item: int, own: np.ndarray, area: float) -> tuple[float, list[tuple[int, np.ndarray]]]:
        whole = area, [(item, own)]
        if not 0 <= firsts[item] <= len(top) - counts[item]:
            return whole
        parts = [cut(firsts[item] + i, boxes[item, i], areas[item][i]) for i in range(counts[item])]
        cost = _NODE_COST * area + sum(cost for cost, _ in parts)
        return (cost, [entry for _, entries in parts for entry in entries]) if cost < area else whole

    chosen, their_boxes = zip(*cut(0, box, float(half_areas(np.ptp(box, axis=0))))[1], strict=True)
    return Entries(np.array(chosen), np.array(their_boxes, float))
