"""Lists the nodes for docs/nodes.md, from the compiler's own table."""

from pathlib import Path
from typing import Any

import bpy

from blender_alchemy_ao.nodes import catalog  # noqa: F401  (fills NODE_TYPES)
from blender_alchemy_ao.nodes.registry import NODE_TYPES

PAGE = Path(__file__).resolve().parents[1] / "docs" / "nodes.md"
_START = "## Exact\n"
_STRUCTURE = ("Group", "CustomGroup", "Tree", "OutputMaterial", "OutputWorld", "OutputLight")


def tables() -> str:
    kinds: dict[str, Any] = {
        name: getattr(bpy.types, name).bl_rna.name
        for name in dir(bpy.types)
        if name.startswith("ShaderNode") and name.removeprefix("ShaderNode") not in ("", *_STRUCTURE)
    }
    exact, approximated, missing = [], [], []
    for name, label in sorted(kinds.items(), key=lambda item: item[1]):
        if name not in NODE_TYPES:
            missing.append(label)
        elif (kind := NODE_TYPES[name]).approximation or kind.omissions:
            warned = "<br>".join(omission.message for omission in kind.omissions)
            approximated.append(f"| {label} | {kind.approximation and kind.approximation + '.'} | {warned} |")
        else:
            exact.append(label)
    rows = "\n".join(["| Node | Differences | Warns that it |", "|---|---|---|", *approximated])
    parts = (", ".join(exact) + ".", "## Approximated", rows, "## Not supported", ", ".join(missing) + ".")
    return _START + "\n" + "\n\n".join(parts) + "\n"


def rewrite() -> None:
    PAGE.write_text(PAGE.read_text().partition(_START)[0] + tables())
