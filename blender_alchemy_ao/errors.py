"""Failures that the user can act on."""


class RenderError(Exception):
    """The frame cannot be drawn. The message names the cause, in the user's terms."""


class ShaderError(RenderError):
    """The driver refused a program."""
