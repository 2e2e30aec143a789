"""Scenes and rendering helpers that the tests, benchmarks and scripts share. Not part of the extension."""

import bpy  # noqa: F401  (makes bmesh and mathutils importable)
