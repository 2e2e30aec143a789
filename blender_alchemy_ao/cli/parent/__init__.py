"""What runs in the command's own process, which never imports ``bpy``."""
