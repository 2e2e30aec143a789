"""What the benchmarks share: options, and tables."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path

OUTPUT = Path(__file__).resolve().parents[1] / "out"


def parser(description: str | None, reusable: bool = False) -> argparse.ArgumentParser:
    made = argparse.ArgumentParser(description=description)
    made.add_argument(
        "--scenes", type=Path, help="the folder of public scenes; without it, only those built in code"
    )
    if reusable:
        made.add_argument("--reuse", action="store_true", help="keep Cycles' and EEVEE's last pictures")
    return made


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, as the docs show it."""
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(str(cell) for cell in row) + " |", flush=True)
