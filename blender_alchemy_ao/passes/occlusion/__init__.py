"""The AO estimators, the blur and resampling."""
