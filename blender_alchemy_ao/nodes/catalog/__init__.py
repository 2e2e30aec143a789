"""One function per kind of node. Importing this package enters them all in the registry."""

from . import arithmetic, colors, images, inputs, occlusion, patterns, shaders, sky, tables, vectors

__all__ = [
    "arithmetic",
    "colors",
    "images",
    "inputs",
    "occlusion",
    "patterns",
    "shaders",
    "sky",
    "tables",
    "vectors",
]
