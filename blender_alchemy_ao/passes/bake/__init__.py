"""Fills a surface buffer from the texels or corners of a bake, and adds up their samples."""
