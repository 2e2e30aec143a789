"""One function per kind of node. Importing this package enters them all in the registry."""

from . import (
    arithmetic,
    colors,
    hair,
    images,
    inputs,
    occlusion,
    patterns,
    principled,
    shaders,
    sky,
    tables,
    vectors,
    volumes,
    wide_shaders,
)

__all__ = [
    "arithmetic",
    "colors",
    "hair",
    "images",
    "inputs",
    "occlusion",
    "patterns",
    "principled",
    "shaders",
    "sky",
    "tables",
    "vectors",
    "volumes",
    "wide_shaders",
]
