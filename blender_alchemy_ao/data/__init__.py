"""Plain values that both halves know: the scene, the view and the frozen settings."""
