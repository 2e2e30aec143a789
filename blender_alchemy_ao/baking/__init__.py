"""Baking, on the side of Blender's data: what is baked to, and how the result gets there."""
