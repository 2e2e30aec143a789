"""Failures that the command reports in one line."""


class InputError(Exception):
    """An input or output that cannot be used. The message gives the cause."""


class UsageError(Exception):
    """A mistake in the command itself, which would fail for every input."""


def operator_message(error: Exception) -> str:
    """The cause of an operator's failure, without the traceback that Blender may wrap it in."""
    lines = [
        line.strip() for line in str(error).splitlines() if line.strip() and not line.startswith("Location:")
    ]
    return (lines[-1] if lines else type(error).__name__).removeprefix("Error: ").removeprefix("Alchemy AO: ")
