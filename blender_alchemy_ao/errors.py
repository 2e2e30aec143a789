"""Failures that the user can act on."""


class RenderError(Exception):
    """The frame cannot be drawn. The message names the cause, in the user's terms."""


class ShaderError(RenderError):
    """The driver refused a program."""


class AllocationError(RenderError):
    """The driver refused a texture, or it would go over the memory budget. Smaller tiles may fit."""


class InputError(Exception):
    """A pass and its shader disagree on a name: a fault of ours."""
