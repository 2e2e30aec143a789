"""Compiles programs as a Radeon on Vulkan would: to SPIR-V by Blender, and on from there by AMD's compiler.

Blender cannot start on RADV's device without hardware, which has no images. So it runs on the software
device, and its SPIR-V is taken from its cache. That takes a ``bpy`` that chooses Vulkan, and has not drawn.
"""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import gpu

from blender_alchemy_ao.device import backend
from blender_alchemy_ao.device.description import Description, Variant
from blender_alchemy_ao.device.programs import Program
from blender_alchemy_ao.errors import ShaderError

from ..program import ROOT
from .faults import Fault, covering, parts_in


def sample_of(variants: Sequence[Variant]) -> list[Variant]:
    sources = {variant: Description(variant, metal=False).sources.values() for variant in variants}
    return covering({variant: parts_in("\n".join(code), variant) for variant, code in sources.items()})


def check(variants: Sequence[Variant], scratch: Path) -> list[Fault]:
    """`scratch` is an empty folder."""
    os.environ["XDG_CACHE_HOME"] = str(scratch)
    gpu.init()  # type: ignore[attr-defined]
    if backend.name() != "VULKAN":
        raise RuntimeError(f"The AMD check needs Vulkan, not {backend.summary()}")
    faults, exported = [], {}
    for index, variant in enumerate(variants):
        folder = scratch / "programs" / str(index)
        try:
            export(variant, scratch / "blender" / "vk-spirv-cache", folder)
        except ShaderError as error:
            faults.append(Fault(variant.file, str(error)))
        else:
            exported[folder] = variant.file
    return faults + compile_exported(exported)


def modules(cache: Path, name: str) -> list[Path]:
    """Those that hold this name, since Blender compiles shaders of its own meanwhile."""
    return [path for path in cache.glob("*.spv") if name.encode() in path.read_bytes()]


def export(variant: Variant, cache: Path, folder: Path) -> None:
    description = Description(variant, metal=False)
    # A program that failed has left the module of its sound stage.
    for stale in modules(cache, "pyGPU_Shader_"):
        stale.with_suffix(".sidecar.bin").unlink()
        stale.unlink()
    Program(variant)
    folder.mkdir(parents=True)
    for stage in description.sources:
        (module,) = modules(cache, f"pyGPU_Shader_{stage}")
        module.rename(folder / f"{stage}.spv")
        module.with_suffix(".sidecar.bin").unlink()
    interface = {"attributes": len(description.attributes), "outputs": [d.type for d in description.outputs]}
    (folder / "interface.json").write_text(json.dumps(interface))


def compile_exported(files: dict[Path, str]) -> list[Fault]:
    """`files` has the name of the program in each folder."""
    faults, left = [], list(files)
    while left:
        command = [sys.executable, "-m", "harness.portability.radv", *map(str, left)]
        result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=1200)
        left = left[result.stdout.count("compiled\n") :]
        if left:
            said = " ".join(result.stderr.split())[-300:]
            faults.append(
                Fault(files[left.pop(0)], f"AMD's compiler ended with status {result.returncode}: {said}")
            )
    return faults
