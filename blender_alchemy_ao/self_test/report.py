"""Runs the checks, and words their results."""

from collections.abc import Callable, Sequence

import bpy

from ..renders import status
from .checks import Check, all_checks
from .machine import describe_machine
from .stage import CheckScene

LINE_MARK = "Alchemy AO self-test: "  # tells the report from all else that Blender prints


def run(say: Callable[[str], None], checks: Sequence[Check] | None = None) -> bool:
    """Says a line for each check as it ends, so that a crash shows how far it got."""
    checks = all_checks() if checks is None else checks
    failures = 0
    for check in checks:
        passed, detail = _try(check)
        failures += not passed
        say(f"{'ok' if passed else 'FAIL':4}  {check.name}: {detail}")
    say(f"{len(checks) - failures} passed, {failures} failed")
    return not failures


def _try(check: Check) -> tuple[bool, str]:
    status.publish([], {})
    try:
        found = check.measure(CheckScene(**check.settings))
    except RuntimeError as error:  # how Blender hands on the engine's errors
        return False, " ".join(str(error).split())
    notes = "".join(f"; warning: {warning}" for warning in status.latest.warnings)
    return check.low <= found <= check.high, f"{found:.3f}, wanted {check.low:g} to {check.high:g}{notes}"


def main() -> None:
    """In a Blender program that `launch` started."""

    def say(line: str) -> None:
        print(f"{LINE_MARK}{line}", flush=True)

    bpy.ops.wm.read_homefile(use_empty=False, use_factory_startup=True)
    for line in describe_machine():
        say(line)
    run(say)
