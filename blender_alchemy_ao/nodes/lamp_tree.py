"""A lamp's node tree, where it comes down to one colour, times an IES profile."""

from typing import NamedTuple

import numpy as np
from bpy.types import Light

from ..data.scene import ImageTexture
from .builder import Builder
from .context import TreeContext
from .graph import Graph, active_tree, output_node


class LampTree(NamedTuple):
    color: np.ndarray
    profile: ImageTexture | None = None
    warnings: tuple[str, ...] = ()


def read_lamp_tree(light: Light, context: TreeContext) -> LampTree:
    tree = active_tree(light)
    output = output_node(tree) if tree else None
    if tree is None or output is None:
        return LampTree(np.ones(3))
    builder = Builder(f'Light "{light.name}"', context, is_world=True)
    builder.profiles = []
    color = Graph(tree, builder).evaluate(output.inputs["Surface"]).constant
    if color is None or len(builder.profiles) > 1:
        warning = f"{builder.subject}: its nodes are ignored, since they give no single colour"
        return LampTree(np.ones(3), warnings=(warning,))
    return LampTree(color, next(iter(builder.profiles), None), tuple(builder.warnings))
