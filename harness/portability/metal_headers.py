"""What precedes a shader on Metal: Blender's own prelude, over our stand-in for Apple's library."""

import hashlib
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple


class _Release(NamedTuple):
    python: str
    marks: tuple[str, ...]  # of each string that the prelude is made of, in order
    alias: str  # gives the class of a 2D texture one name in every release


_PARTS = ("types", "types_legacy", "builtin", "matrix", "matrix_legacy", "atomic", "sampler", "image")
# The oldest Blender that can draw on a Mac, and one with the prelude of Blender 5.
RELEASES = {
    "4.5": _Release("3.11", ("using _mtl_sampler_2d =",), "#define BOUND_TEXTURE _mtl_sampler_2d"),
    "5.2": _Release(
        "3.13",
        (*(f'#line 1 "gpu_shader_msl_{part}.msl"' for part in _PARTS), '#line 1 "gpu_shader_compat_msl.msl"'),
        "#define BOUND_TEXTURE _sampler2D",
    ),
}
_LIBRARY = Path(__file__).with_name("metal_stdlib.h")
# Metal has no double, so 1.0 is a float there.
_OPTIONS = ("-std=c++17", "-fdeclspec", "-Xclang", "-cl-single-precision-constant", "-w", "-ferror-limit=0")


def compiler(release: str) -> list[str]:
    """The command that type-checks C++ as Metal, with the headers compiled in."""
    clang = shutil.which("clang++-19") or shutil.which("clang++")
    if not clang:
        raise FileNotFoundError("The Metal check needs clang++: scripts/test installs it")
    text = _LIBRARY.read_text().replace('#include "swizzles.h"', _swizzles()) + _prelude(release)
    version = subprocess.run([clang, "--version"], capture_output=True, text=True, check=True).stdout
    header = _cache() / f"{hashlib.sha256(f'{version}{_OPTIONS}{text}'.encode()).hexdigest()[:16]}.h"
    compiled = header.with_suffix(".pch")
    options = [clang, *_OPTIONS, "-Xclang", "-fno-pch-timestamp"]
    if not compiled.exists():
        header.write_text(text)
        subprocess.run([*options, "-x", "c++-header", header, "-o", compiled], check=True)
    return [*options, "-include-pch", str(compiled), "-fsyntax-only", "-fno-caret-diagnostics", "-x", "c++"]


def _cache() -> Path:
    """The folder that scripts/setup.sh installs into."""
    default = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "alchemy-ao"
    folder = Path(os.environ.get("ALCHEMY_AO_CACHE") or default) / "metal"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _prelude(release: str) -> str:
    """It lies in the macOS build as text, and is taken from there rather than kept in this project."""
    path, (python, marks, alias) = _cache() / f"prelude-{release}.h", RELEASES[release]
    if not path.exists():
        binary = _macos_binary(release, python)
        places = [binary.index(mark.encode()) for mark in marks]
        path.write_bytes(
            b"\n".join(binary[binary.rindex(b"\0", 0, at) + 1 : binary.index(b"\0", at)] for at in places)
        )
    return f"#define GPU_METAL\n{path.read_text()}\n{alias}\n"


def _macos_binary(release: str, python: str) -> bytes:
    print(f"Downloading the macOS wheel of bpy {release} for its Metal prelude (220 MB)", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        wheel_only = ["--no-deps", "--only-binary", ":all:", "--dest", folder]
        for_a_mac = ["--platform", "macosx_11_0_arm64", "--python-version", python]
        download = [sys.executable, "-m", "pip", "download", "-q", *wheel_only, *for_a_mac]
        subprocess.run([*download, f"bpy=={release}.*"], check=True, timeout=900)
        with zipfile.ZipFile(next(Path(folder).glob("*.whl"))) as wheel:
            return wheel.read("bpy/__init__.so")


def _swizzles() -> str:
    """Each is a property: it can be read and assigned, but no reference binds to it."""
    macros = ""
    for size in (2, 3, 4):
        macros += f"#define SWIZZLES_{size}"
        for length in (2, 3, 4):
            names = ", ".join(
                "".join(name)
                for axes in ("xyzw", "rgba")
                for name in itertools.product(axes[:size], repeat=length)
            )
            kind, get, put = f"vec<T, {length}>", f"get{length}", f"put{length}"
            macros += f" {kind} {get}() const; T {get}(int) const; void {put}({kind});"
            macros += f" __declspec(property(get = {get}, put = {put})) {kind} {names};"
        macros += "\n"
    return macros
