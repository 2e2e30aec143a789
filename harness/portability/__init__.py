"""Checks that stand in for the machines that the tests cannot run on."""
