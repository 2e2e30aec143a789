"""What the child process does with Blender."""

import bpy

from ... import register, self_test
from ...counters import work
from ...studio.handles import scene_of
from ..errors import InputError, operator_message
from ..events import Event
from ..job import Job
from . import options
from .bake_runner import BakeRunner
from .job_runner import JobRunner
from .loaded_input import Emit


def start() -> str:
    """Describe Blender and its GPU. Without a driver, the process ends here."""
    register()
    return "\n".join(self_test.describe_machine())


def has_lost_the_gpu() -> bool:
    return work["lost_contexts"] > 0


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}"
    return operator_message(error)


def render(job: Job, emit: Emit, *, is_first: bool) -> None:
    if is_first:
        # On the start-up scene, so that a mistake in the command shows before a long import.
        options.apply_settings(scene_of(bpy.context), job)
    (BakeRunner if job.bake else JobRunner)(job, emit).run()


def test_self(emit: Emit) -> None:
    if not self_test.run(lambda line: emit(Event("check", line))):
        raise InputError("the self-test failed; please paste this report into a bug report")
