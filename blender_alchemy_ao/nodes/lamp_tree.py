"""A lamp's node tree, where it comes down to one colour."""

from typing import Any

import numpy as np

from .builder import Builder
from .graph import Graph, active_tree, output_node


def lamp_tree_color(light: Any) -> np.ndarray | None:
    """None for a tree that varies with direction."""
    tree = active_tree(light)
    output = tree and output_node(tree)
    if not output:
        return np.ones(3)
    return (
        Graph(tree, Builder(f'Light "{light.name}"', is_world=True))
        .evaluate(output.inputs["Surface"])
        .constant
    )
