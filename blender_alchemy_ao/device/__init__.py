"""Shaders, textures and buffers: all that depends on the GPU back end or on Blender's version of it."""
