"""Reads the depsgraph into plain data and NumPy arrays."""
