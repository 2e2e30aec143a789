"""Indirect light: world shadows, bounces and reflections."""
