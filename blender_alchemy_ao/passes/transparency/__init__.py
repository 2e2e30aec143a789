"""Transparent layers and shadow catchers."""
