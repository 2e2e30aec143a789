"""The path loop."""
