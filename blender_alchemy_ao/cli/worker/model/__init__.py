"""Adds AO to a glTF document. Any other input is converted to one first."""
