"""What the last picture drawn has to tell the panel."""

import sys
from dataclasses import dataclass, field


@dataclass
class Status:
    warnings: tuple[str, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict)


latest = Status()


def publish(warnings: list[str], seconds: dict[str, float]) -> bool:
    """Log the warnings that are new. Returns whether the panel has something else to show."""
    for warning in warnings:
        if warning not in latest.warnings:
            print(f"Alchemy AO: warning: {warning}", file=sys.stderr)
    changed = tuple(warnings) != latest.warnings or seconds != latest.seconds
    latest.warnings, latest.seconds = tuple(warnings), dict(seconds)
    return changed
