"""Lights one surface buffer."""
