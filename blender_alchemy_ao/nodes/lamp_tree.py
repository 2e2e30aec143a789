"""A lamp's node tree: one colour if it comes down to that, and else a program."""

from typing import NamedTuple

import numpy as np
from bpy.types import Light

from ..data.scene import ShaderTree
from .builder import Builder, TreeTooLargeError
from .context import TreeContext
from .graph import Graph, active_tree, output_node


class LampTree(NamedTuple):
    color: np.ndarray
    varying: ShaderTree | None = None
    warnings: tuple[str, ...] = ()


def read_lamp_tree(light: Light, context: TreeContext) -> LampTree:
    tree = active_tree(light)
    output = output_node(tree) if tree else None
    if tree is None or output is None:
        return LampTree(np.ones(3))
    builder = Builder(f'Light "{light.name}"', context, is_world=True)
    builder.is_lamp, builder.is_distant = True, light.type == "SUN"
    surface = Graph(tree, builder).evaluate(output.inputs["Surface"])
    if surface.constant is not None:
        return LampTree(surface.constant, warnings=tuple(builder.warnings))
    try:
        varying = builder.finish(light.name, surface)
    except TreeTooLargeError as error:
        return LampTree(np.ones(3), warnings=(f"{builder.subject} {error}: its nodes are ignored",))
    return LampTree(np.ones(3), varying, varying.warnings)
