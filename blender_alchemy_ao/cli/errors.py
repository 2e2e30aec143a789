"""Failures that the command reports in one line."""


class InputError(Exception):
    """An input or output that cannot be used. The message gives the cause."""


class UsageError(Exception):
    """A mistake in the command itself, which would fail for every input."""
