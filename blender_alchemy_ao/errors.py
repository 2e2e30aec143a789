"""Failures that the user can act on."""


class RenderError(Exception):
    """The frame cannot be drawn. The message names the cause, in the user's terms."""


class BakeError(RenderError):
    """The selection or the options do not allow a bake."""


class ShaderError(RenderError):
    """The driver refused a program."""


class ContextLostError(RenderError):
    """The driver was reset. Nothing that was drawn since can be trusted."""

    def __init__(self) -> None:
        super().__init__(
            "The GPU context was lost, as when its driver is reset: save your work, and restart Blender"
        )


class AllocationError(RenderError):
    """There is no room for a texture. Smaller tiles may fit."""


class BudgetError(AllocationError):
    """The targets would go over the user's memory budget."""


class StillCompilingError(Exception):
    """The time for compiling is used up. No failure: the next try has fewer programs left to compile."""


class ShaderInputError(Exception):
    """A pass and its shader disagree on a name: a fault of ours."""
