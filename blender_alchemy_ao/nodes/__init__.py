"""Compiles the node trees of materials and worlds to GLSL."""
