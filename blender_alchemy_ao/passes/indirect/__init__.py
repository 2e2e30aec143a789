"""Indirect light: world shadows, bounces and rough reflections."""
