"""The scene on the GPU, and the G-buffer."""
