"""The lights as rays sample them: lamps, emissive meshes and the world."""
