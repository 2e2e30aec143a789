"""Paths of rays from the camera's surfaces: what mirrors and glass show."""
