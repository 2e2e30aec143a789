"""The files that are written. Both processes use these."""
