"""What runs in the child process, inside Blender."""
