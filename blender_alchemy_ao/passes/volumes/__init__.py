"""Fog, smoke and fire: their voxels, and the light that they scatter."""
