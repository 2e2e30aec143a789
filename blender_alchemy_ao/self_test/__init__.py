"""Renders small scenes whose right picture is known, to test a machine that we cannot reach.

It empties the open file, so it runs only in a process of its own: the command's, or one from `launch`.
"""

from .machine import describe_machine
from .report import run

__all__ = ["describe_machine", "run"]
