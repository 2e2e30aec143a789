"""Measurements of accuracy, speed and scaling. Run them with ``scripts/run -m benchmarks.NAME``."""
