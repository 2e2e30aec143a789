"""What a Blender process tells the command."""

from typing import Literal, NamedTuple

Kind = Literal[
    "started",  # Blender, its back end and its driver
    "planned",  # the frames that `--frames all` stands for, as JSON
    "read",  # the path of a file that the input is made of
    "frame",  # the path of a picture or movie that was written
    "kept",  # the path of one that was there already
    "step",  # says that a frame of a movie is ready, and whether it was drawn or kept
    "warning",
    "check",  # a line of the self-test's report
    "bad worker",  # a cluster's worker, and what is wrong with it
    "done",
    "failed",  # this input
    "fatal",  # the command is wrong, so no input can work
    "unusable",  # Blender does not start on this machine
]
ENDINGS = ("done", "failed", "fatal", "unusable")


class Event(NamedTuple):
    kind: Kind
    text: str = ""
