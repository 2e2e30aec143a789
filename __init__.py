"""Blender's entry point for the extension."""

from .blender_alchemy_ao import register, unregister

__all__ = ["register", "unregister"]
