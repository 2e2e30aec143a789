"""Builds binary trees over boxes by parallel locally-ordered clustering (Meister and Bittner 2018).

Many trees are built at once, since a scene of small meshes would spend its time in NumPy's overhead.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...cancelling import stop_if_cancelled
from ..geometry.clusters import morton_codes

_SEARCH_RADIUS = 4
# Where fewer pairs than this choose each other, neighbours are simply paired, which bounds the rounds.
_FEWEST_MERGING = 0.05
_BLOCK = 1 << 15  # even, as is the radius, since ties go to the even pairs


class BinaryTrees(NamedTuple):
    """Nodes from 0 are the given boxes, and the inner nodes follow them."""

    boxes: np.ndarray  # (6, nodes): the low corner, then the high one
    children: np.ndarray  # (2, nodes), of which the leaves' are -1
    roots: np.ndarray


def cluster(boxes: np.ndarray, counts: np.ndarray, *, balanced: bool = False) -> BinaryTrees:
    """`boxes` is (6, n), and each tree takes the next `counts` of them. `balanced` trades speed for depth."""
    leaves = boxes.shape[1]
    trees = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    nodes = np.argsort(_sort_keys(boxes, counts, trees)).astype(np.int32)
    all_boxes = np.concatenate([boxes, np.empty((6, leaves - len(counts)), np.float32)], axis=1)
    children = np.full((2, all_boxes.shape[1]), -1, np.int32)
    roots, made, boxes = np.empty(len(counts), np.int32), leaves, boxes.take(nodes, axis=1)
    while True:
        differs = np.concatenate([[True], trees[1:] != trees[:-1], [True]])
        if (is_done := differs[1:] & differs[:-1]).any():
            roots[trees[is_done]] = nodes[is_done]
            nodes, trees, boxes = nodes[~is_done], trees[~is_done], boxes.compress(~is_done, axis=1)
        if not len(nodes):
            return BinaryTrees(all_boxes, children, roots)
        first, second = _neighbour_pairs(trees) if balanced else _best_pairs(boxes, trees)
        merged = np.concatenate(
            [np.minimum(boxes[:3, first], boxes[:3, second]), np.maximum(boxes[3:, first], boxes[3:, second])]
        )
        new = slice(made, made := made + len(first))
        all_boxes[:, new], children[:, new] = merged, (nodes[first], nodes[second])
        boxes[:, first], nodes[first] = merged, np.arange(new.start, new.stop)
        kept = np.ones(len(nodes), bool)
        kept[second] = False
        nodes, trees, boxes = nodes[kept], trees[kept], boxes.compress(kept, axis=1)


def half_areas(sides: np.ndarray) -> np.ndarray:
    return np.asarray(sides[0] * (sides[1] + sides[2]) + sides[1] * sides[2])


def blocks(count: int) -> Iterator[slice]:
    """Working on these in turn keeps NumPy's temporaries small."""
    for start in range(0, count, _BLOCK):
        stop_if_cancelled()
        yield slice(start, start + _BLOCK)


def _sort_keys(boxes: np.ndarray, counts: np.ndarray, trees: np.ndarray) -> np.ndarray:
    centres, starts = boxes[:3] + boxes[3:], np.cumsum(counts) - counts
    low = np.minimum.reduceat(centres, starts, axis=1).astype(float)
    sides = np.maximum((np.maximum.reduceat(centres, starts, axis=1) - low).max(axis=0), 1e-30)
    bits = min((63 - len(counts).bit_length()) // 3, 20)
    keys = trees.astype(np.int64) << 3 * bits
    for block in blocks(len(trees)):
        shares = (centres[:, block] - low.take(trees[block], axis=1)) / sides.take(trees[block])
        keys[block] |= morton_codes(shares, bits)
    return keys


def _best_pairs(boxes: np.ndarray, trees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The clusters that are each other's nearest: those whose joint box has the least area."""
    step_to = np.empty(len(trees), np.int8)
    for block in blocks(len(trees)):
        around = slice(max(block.start - _SEARCH_RADIUS, 0), block.stop + _SEARCH_RADIUS)
        steps = _steps_to_nearest(boxes[:, around], trees[around])
        step_to[block] = steps[block.start - around.start : block.stop - around.start]
    first = np.flatnonzero(step_to > 0)
    first = first[step_to[first + step_to[first]] == -step_to[first]]
    is_enough = len(first) > _FEWEST_MERGING * len(trees)
    return (first, first + step_to[first]) if is_enough else _neighbour_pairs(trees)


def _steps_to_nearest(boxes: np.ndarray, trees: np.ndarray) -> np.ndarray:
    count = len(trees)
    least, step_to = np.full(count, np.inf, np.float32), np.zeros(count, np.int8)
    for step in range(1, min(_SEARCH_RADIUS, count - 1) + 1):
        sides = np.maximum(boxes[3:, step:], boxes[3:, :-step]) - np.minimum(
            boxes[:3, step:], boxes[:3, :-step]
        )
        areas = half_areas(sides) + np.float32(1e-30)
        # In a regular grid all areas are equal. Even pairs then win, or each would choose the one before it.
        areas[1::2] *= np.float32(1.00001)
        areas[trees[step:] != trees[:-step]] = np.inf
        for part, signed in ((slice(None, -step), step), (slice(step, None), -step)):
            np.copyto(step_to[part], signed, where=areas < least[part])
            np.minimum(least[part], areas, out=least[part])
    return step_to


def _neighbour_pairs(trees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    places = np.arange(len(trees)) - np.searchsorted(trees, trees)
    first = np.flatnonzero((places[:-1] % 2 == 0) & (trees[1:] == trees[:-1]))
    return first, first + 1
