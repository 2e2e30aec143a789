"""Scenarios that run inside the Blender program, played by harness.window."""
