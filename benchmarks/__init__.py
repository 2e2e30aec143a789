"""Measurements of accuracy, speed and scaling. Run them with ``scripts/run -m benchmarks.NAME``."""

import bpy  # noqa: F401  (makes gpu and mathutils importable)
