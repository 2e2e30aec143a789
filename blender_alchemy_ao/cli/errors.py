"""Failures that the command reports in one line."""


class InputError(Exception):
    """A file, setting or path that cannot be used. The message gives the cause."""
