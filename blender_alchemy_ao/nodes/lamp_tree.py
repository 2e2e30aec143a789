"""A lamp's node tree, where it comes down to one colour."""

from typing import Any

import numpy as np

from .builder import Builder
from .graph import Graph, active_tree, output_node


class _NoImages:
    """A lamp is not textured, so its images are not loaded."""

    def get(self, _image: Any) -> None:
        return None

    def path_of(self, image: Any) -> str:
        return str(image.name)


def lamp_tree_color(light: Any) -> np.ndarray | None:
    """None for a tree that varies with direction."""
    tree = active_tree(light)
    output = tree and output_node(tree)
    if not output:
        return np.ones(3)
    return (
        Graph(tree, Builder(f'Light "{light.name}"', _NoImages())).evaluate(output.inputs["Surface"]).constant
    )
