"""The render passes, and the mean of their samples."""
