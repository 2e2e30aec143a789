"""Transparent layers, glass and shadow catchers."""
