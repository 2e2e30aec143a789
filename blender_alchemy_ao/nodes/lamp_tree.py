"""A lamp's node tree, where it comes down to one colour."""

import numpy as np
from bpy.types import Light

from .builder import Builder
from .graph import Graph, active_tree, output_node


def lamp_tree_color(light: Light) -> np.ndarray | None:
    """None for a tree that varies with direction."""
    tree = active_tree(light)
    output = output_node(tree) if tree else None
    if tree is None or output is None:
        return np.ones(3)
    return (
        Graph(tree, Builder(f'Light "{light.name}"', is_world=True))
        .evaluate(output.inputs["Surface"])
        .constant
    )
