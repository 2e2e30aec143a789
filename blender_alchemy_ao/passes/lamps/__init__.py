"""Direct light and shadow maps."""
