"""First frame, edits and memory against scene size, in the real program's viewport."""

import json
import tempfile
from pathlib import Path

from harness.program import BlenderProgram

from . import common

CASES = (
    ("triangles", 100_000), ("triangles", 1_000_000), ("triangles", 10_000_000),
    ("instances", 1_000), ("instances", 10_000), ("instances", 100_000),
    ("objects", 1_000), ("objects", 10_000),
)  # fmt: skip
COLUMNS = ("First sync", "First frame", "Move one", "Edit a mesh", "Python per orbit redraw")


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder = Path(name)
        blender = BlenderProgram(folder / "home")
        blender.install_extension()
        for kind, count in CASES:
            (folder / "case.json").write_text(json.dumps([kind, count]))
            result = blender.play("benchmarks.viewport_timings.measure", folder, timeout=600)
            if result.returncode:
                raise SystemExit(result.stdout)
            seconds, megabytes = json.loads((folder / "result.json").read_text())
            rows.append(
                [f"{count:,} {kind}", *(f"{1000 * value:.1f}" for value in seconds), f"{megabytes:.0f} MB"]
            )
    common.print_table("The viewport, in milliseconds", ["Scene", *COLUMNS, "Peak memory"], rows)


if __name__ == "__main__":
    main()
