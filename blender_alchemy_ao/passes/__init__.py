"""One file per GPU pass. Nothing here imports ``bpy``."""
