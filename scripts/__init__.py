"""Run these with ``scripts/run -m scripts.NAME``."""

import bpy  # noqa: F401  (makes gpu and mathutils importable)
