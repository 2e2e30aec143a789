"""Says why Blender could not start, and what to install."""

import re
import signal
import sys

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
_GRAPHICS = re.compile(r"EGL|epoxy|OpenGL|Vulkan|Metal|GHOST|GPU", re.IGNORECASE)
# Windows has no signals: a crash ends a process with an NTSTATUS.
_STATUSES = {
    0xC0000005: "access violation",
    0xC0000017: "out of memory",
    0xC000001D: "illegal instruction",
    0xC00000FD: "stack overflow",
    0xC0000135: "a DLL is missing",
    0xC0000374: "heap corruption",
    0xC0000409: "aborted",
}
_FIRST_STATUS = 0xC0000000
_DRIVER_ADVICE = {
    "win32": "install the graphics card's own driver, with OpenGL 4.3 or Vulkan",
    "darwin": "Blender needs Metal, which a virtual machine may lack",
}
_LINUX_ADVICE = f"on Debian, install {_GL_PACKAGES} (or mesa-vulkan-drivers for Vulkan)"


def name_ending(code: int) -> str:
    if code >= _FIRST_STATUS:
        return _STATUSES.get(code, f"status {code:#X}")
    names = {-number: number.name for number in signal.Signals}
    return names.get(code, f"signal {-code}" if code < 0 else f"exit code {code}")


def explain_start_failure(log: str, code: int, system: str = sys.platform) -> str:
    if "No module named 'bpy'" in log:
        return "the Python package bpy is missing: pip install bpy"
    if found := _MISSING_LIBRARY.search(log):
        package = _PACKAGES.get(found["name"])
        return f"the library {found['file']} is missing" + (
            f"; on Debian, install {package}" if package else ""
        )
    if "DLL load failed" in log:
        return "a DLL that bpy needs is missing; install the Microsoft Visual C++ Redistributable"
    if _GRAPHICS.search(log) or not 0 <= code < _FIRST_STATUS:
        driver = "GPU" if system == "darwin" else "GL"
        return f"no usable {driver} driver; {_DRIVER_ADVICE.get(system, _LINUX_ADVICE)}"
    last = next(reversed(log.strip().splitlines()), name_ending(code))
    return f"Blender did not start: {last}"
