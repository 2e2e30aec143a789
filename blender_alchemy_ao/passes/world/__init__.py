"""The environment map and its sun."""
