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
    builder.profiles, builder.is_distant = [], light.type == "SUN"
    graph, surface = Graph(tree, builder), output.inputs["Surface"]
    color = graph.evaluate(surface).constant
    if color is None or len(builder.profiles) > 1:
        name = source.name if (source := graph.source(surface)) else "its output"
        warning = f"{builder.subject}: its nodes are ignored, since {name} gives no single colour"
        return LampTree(np.ones(3), warnings=(warning,))
    return LampTree(color, next(iter(builder.profiles), None), tuple(builder.warnings))
