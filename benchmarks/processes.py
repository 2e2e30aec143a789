"""Runs a benchmark's function in a process of its own."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import blender_alchemy_ao

_TIMEOUT = 1200


def in_a_new_process(
    function: Callable[..., list[float]], *arguments: object, cold: bool = False
) -> list[float]:
    """If `cold`, the process starts with an empty shader cache."""
    spec = sys.modules[function.__module__].__spec__
    assert spec is not None
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.json"
        call = json.dumps([spec.name, function.__name__, arguments, str(result)])
        caches = {"MESA_SHADER_CACHE_DIR": folder, "XDG_CACHE_HOME": folder} if cold else {}
        subprocess.run(
            [sys.executable, "-m", __name__, call], env=os.environ | caches, check=True,
            stdout=subprocess.DEVNULL, timeout=_TIMEOUT,
        )  # fmt: skip
        return list(json.loads(result.read_text()))


def _main() -> None:
    module, name, arguments, result = json.loads(sys.argv[1])
    function = getattr(importlib.import_module(module), name)
    blender_alchemy_ao.register()
    Path(result).write_text(json.dumps(function(*arguments)))


if __name__ == "__main__":
    _main()
