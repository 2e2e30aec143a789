"""The ray query against the scene's own primitives, and the shading of what it hits."""
