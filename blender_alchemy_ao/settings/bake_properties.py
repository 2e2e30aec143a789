"""What the Bake panel needs beside Blender's own bake settings. Enum numbers are saved in files."""

import bpy
from bpy.props import EnumProperty, IntProperty

from ..data.bake import LARGEST_BAKE, SMALLEST_BAKE

BAKE_TYPES = (
    ("AO", "Ambient Occlusion", "How open each point is, as far as the radius", 0),
    ("BENT_NORMAL", "Bent Normal", "The mean open direction", 1),
    ("THICKNESS", "Thickness", "How far rays get inside the object, as a share of the radius", 2),
    ("CURVATURE", "Curvature", "Ridges lighter and creases darker than mid grey", 3),
    None,
    ("COMBINED", "Combined", "The lit surface, seen from straight above", 4),
    ("DIFFUSE", "Diffuse", "The diffuse light, the diffuse colour, or their product", 5),
    ("SHADOW", "Shadow", "The share of its light that other objects leave it", 6),
    ("EMIT", "Emit", "The material's emission", 7),
    ("NORMAL", "Normal", "The shading normal", 8),
    ("ROUGHNESS", "Roughness", "The material's roughness", 9),
    ("POSITION", "Position", "The place in the world. It needs a float image", 10),
)
DEFAULT_SIZE = 1024


class AlchemyBakeSettings(bpy.types.PropertyGroup):
    type: EnumProperty(name="Bake Type", description="What the Bake button bakes", items=BAKE_TYPES)
    size: IntProperty(
        name="Size", description="The width and height of the images that Bake AO makes",
        default=DEFAULT_SIZE, min=SMALLEST_BAKE, max=LARGEST_BAKE, subtype="PIXEL",
    )  # fmt: skip


def register() -> None:
    bpy.utils.register_class(AlchemyBakeSettings)
    bpy.types.Scene.alchemy_ao_bake = bpy.props.PointerProperty(type=AlchemyBakeSettings)  # type: ignore[attr-defined]


def unregister() -> None:
    del bpy.types.Scene.alchemy_ao_bake  # type: ignore[attr-defined]
    bpy.utils.unregister_class(AlchemyBakeSettings)
