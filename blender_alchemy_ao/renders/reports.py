"""Hands a final render's warnings to the code that started it. Blender's render operator returns none."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


@dataclass(eq=False)
class RenderReport:
    warnings: list[str] = field(default_factory=list)


_open: list[RenderReport] = []


@contextmanager
def collected() -> Iterator[RenderReport]:
    """Gathers the warnings of every scene, view layer and tile that is rendered in the block."""
    _open.append(report := RenderReport())
    try:
        yield report
    finally:
        _open.remove(report)


def add(warning: str) -> None:
    for report in _open:
        report.warnings.append(warning)
