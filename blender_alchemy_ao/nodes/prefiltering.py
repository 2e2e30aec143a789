"""Tells the trees whose images may be filtered before the shading, in place of many samples after it."""

from typing import Any

# These add no edge or pattern of their own, and give about the mean of their results for the mean of inputs.
_EVEN_NODES = frozenset(
    f"ShaderNode{name}"
    for names in (
        ("Value", "RGB", "TexCoord", "UVMap", "VertexColor", "ObjectInfo", "Mapping", "VectorRotate"),
        ("SeparateXYZ", "CombineXYZ", "SeparateColor", "CombineColor", "SeparateRGB", "CombineRGB"),
        ("Mix", "MixRGB", "HueSaturation", "BrightContrast", "Gamma", "Invert", "RGBToBW", "NormalMap"),
        ("BsdfPrincipled", "BsdfDiffuse", "BsdfAnisotropic", "BsdfMetallic", "EeveeSpecular", "Emission"),
        ("BsdfTransparent", "MixShader", "AddShader"),
    )
    for name in names
)
_EVEN_OPERATIONS = frozenset(("ADD", "SUBTRACT", "MULTIPLY", "MULTIPLY_ADD", "SCALE"))


def is_mipmapped(image_node: Any) -> bool:
    # Derivatives jump at the seam of a round projection.
    return image_node.projection in ("FLAT", "BOX") and image_node.interpolation != "Closest"


def is_even(node: Any) -> bool:
    if node.bl_idname == "ShaderNodeTexImage":
        return is_mipmapped(node)
    if node.bl_idname in ("ShaderNodeMath", "ShaderNodeVectorMath"):
        return node.operation in _EVEN_OPERATIONS
    return node.bl_idname in _EVEN_NODES
