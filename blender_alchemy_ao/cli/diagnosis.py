"""Says why Blender could not start, and what to install."""

import re

_GL_PACKAGES = "libegl1 libegl-mesa0 libgl1-mesa-dri"
_PACKAGES = {
    "libEGL": _GL_PACKAGES,
    "libGL": "libgl1",
    "libICE": "libice6",
    "libSM": "libsm6",
    "libX11": "libx11-6",
    "libXext": "libxext6",
    "libXfixes": "libxfixes3",
    "libXi": "libxi6",
    "libXrender": "libxrender1",
    "libXxf86vm": "libxxf86vm1",
    "libvulkan": "libvulkan1 mesa-vulkan-drivers",
    "libxkbcommon": "libxkbcommon0",
}
_MISSING_LIBRARY = re.compile(r"(?P<file>(?P<name>lib[\w+-]+)\.so[.\d]*): cannot open shared object")
_GRAPHICS = re.compile(r"EGL|epoxy|OpenGL|Vulkan|GHOST|GPU", re.IGNORECASE)


def explain_start_failure(log: str, ending: str) -> str:
    if "No module named 'bpy'" in log:
        return "the Python package bpy is missing: pip install bpy"
    if found := _MISSING_LIBRARY.search(log):
        package = _PACKAGES.get(found["name"])
        return f"the library {found['file']} is missing" + (
            f"; on Debian, install {package}" if package else ""
        )
    if _GRAPHICS.search(log) or ending.startswith("SIG"):
        return f"no usable GL driver; on Debian, install {_GL_PACKAGES} (or mesa-vulkan-drivers for Vulkan)"
    last = next(reversed(log.strip().splitlines()), ending)
    return f"Blender did not start: {last}"
