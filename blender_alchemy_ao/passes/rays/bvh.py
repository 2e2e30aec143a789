"""Bounding volume hierarchies with four children to a node, in the form that ``shaders/rays/bvh.glsl`` walks.

A tree is a list of items, each four texels long, with the root first. A node's children lie side by side, and
their boxes are quantised within the node's own (after Ylitie et al. 2017).
"""

from typing import NamedTuple

import numpy as np

from ...data.constants import BOX_BITS, BVH_STACK_SIZE
from .clustering import BinaryTrees, blocks, cluster, half_areas

_WIDTH = 4
_STEPS = (1 << BOX_BITS) - 1
# Python uploads floats only. With this bit set and the next one clear, any word is an ordinary float.
ORDINARY_FLOAT = 1 << 29
# In steps. It covers the rounding of the shader's box test.
_MARGIN = 0.02


class Tree(NamedTuple):
    items: np.ndarray  # (items, 4, 4). The nodes are filled in, and the leaves are left to the caller
    leaves: np.ndarray  # the item of each box that was given


class _Level(NamedTuple):
    nodes: np.ndarray  # of the binary trees
    trees: np.ndarray
    children: np.ndarray  # (_WIDTH, the inner ones among `nodes`), and -1 for none


def build(boxes: np.ndarray, counts: np.ndarray) -> list[Tree]:
    """`boxes` is (6, n): low corners, then high ones. Each tree takes the next `counts` of them."""
    binary = cluster(boxes, counts)
    levels = _widened(binary)
    if len(levels) > BVH_STACK_SIZE:
        binary = cluster(boxes, counts, balanced=True)
        levels = _widened(binary)
    nodes, trees = (np.concatenate(parts) for parts in zip(*(level[:2] for level in levels), strict=True))
    # A stable sort keeps siblings side by side.
    order, sizes = np.argsort(trees, kind="stable"), np.bincount(trees)
    starts = np.cumsum(sizes) - sizes
    places = np.empty(binary.boxes.shape[1], np.int32)
    places[nodes[order]] = np.arange(len(nodes))
    in_tree = np.empty_like(places)
    in_tree[nodes] = places[nodes] - starts[trees]

    inner, children = (
        nodes[binary.children[0, nodes] >= 0],
        np.concatenate([level.children for level in levels], axis=1),
    )
    items = np.zeros((len(nodes), 4, 4), np.float32)
    for block in blocks(len(inner)):
        parents, below = inner[block], children[:, block]
        items[places[parents], :3] = _node_texels(binary.boxes, parents, below, in_tree[below[0]])
    leaves = np.split(in_tree[: boxes.shape[1]], np.cumsum(counts)[:-1])
    return [Tree(part, own) for part, own in zip(np.split(items, starts[1:]), leaves, strict=True)]


def _widened(binary: BinaryTrees) -> list[_Level]:
    """From the roots down, each node opens its largest children until it has four."""
    areas = np.where(binary.children[0] >= 0, half_areas(binary.boxes[3:] - binary.boxes[:3]), -1)
    levels, nodes, trees = [], binary.roots, np.arange(len(binary.roots), dtype=np.int32)
    while len(nodes):
        is_inner = binary.children[0, nodes] >= 0
        children = np.full((_WIDTH, np.count_nonzero(is_inner)), -1, np.int32)
        children[:2] = binary.children[:, nodes[is_inner]]
        for free in range(2, _WIDTH):
            sizes = np.where(children[:free] >= 0, areas[children[:free]], -1)
            opening = np.flatnonzero(sizes.max(axis=0) >= 0)
            largest = sizes.argmax(axis=0)[opening]
            children[largest, opening], children[free, opening] = binary.children[
                :, children[largest, opening]
            ]
        levels.append(_Level(nodes, trees, children))
        present = children.T >= 0
        nodes, trees = children.T[present], np.repeat(trees[is_inner], present.sum(axis=1))
    return levels


def _node_texels(boxes: np.ndarray, nodes: np.ndarray, children: np.ndarray, first: np.ndarray) -> np.ndarray:
    """The corner and the first child; each child's low corner in steps; and its high one."""
    low, high = boxes[:3, nodes], boxes[3:, nodes]
    # The step's exponent takes the place of the lowest byte of x, which moves x by up to this much.
    slack = np.abs(low[0]) * np.float32(2**-15) + np.float32(1e-30)
    side = (high - low).max(axis=0) + 3 * slack + np.abs(low).max(axis=0) * np.float32(2**-21)
    exponent = np.frexp(side / (_STEPS - 2))[1]
    corner = low - np.ldexp(np.float32(0.5), exponent)
    corner[0] = ((corner[0] - slack).view(np.int32) & ~0xFF | exponent + 127).view(np.float32)

    texels = np.empty((len(nodes), 3, 4), np.float32)
    texels[:, 0, :3], texels[:, 0, 3] = corner.T, first
    per_step = np.ldexp(np.float32(1), -exponent)
    for row, rounded, margin, absent in ((1, np.floor, -_MARGIN, _STEPS), (2, np.ceil, _MARGIN, 0)):
        words = np.full(children.shape, ORDINARY_FLOAT, np.int32)
        for axis in range(3):
            steps = rounded((boxes[3 * (row - 1) + axis].take(children) - corner[axis]) * per_step + margin)
            # An absent child's box is inside out, so no ray enters it.
            words |= (
                np.where(children >= 0, steps.clip(0, _STEPS), absent).astype(np.int32) << axis * BOX_BITS
            )
        texels[:, row] = words.view(np.float32).T
    return texels
