"""Which GPU back end draws, and what it cannot do."""

import sys

import gpu


def name() -> str:
    """OPENGL, VULKAN or METAL."""
    try:
        return gpu.platform.backend_type_get()
    except SystemError:  # A Blender with no window has started none before its first render.
        return "METAL" if sys.platform == "darwin" else "OPENGL"


def is_metal() -> bool:
    return name() == "METAL"


def is_software() -> bool:
    """Whether the processor does the GPU's work."""
    renderer = gpu.platform.renderer_get().lower()
    return any(word in renderer for word in ("llvmpipe", "softpipe", "swiftshader", "basic render"))


def summary() -> str:
    """The back end, the device and the driver, for a message."""
    title = {"OPENGL": "OpenGL"}.get(name(), name().title())
    return f"{title} on {gpu.platform.renderer_get()}, driver {gpu.platform.version_get()}"


def can_declare_depth_writes() -> bool:
    return hasattr(gpu.types.GPUShaderCreateInfo, "depth_write")


def refusal() -> str:
    """Why nothing can be drawn here, or an empty string."""
    if is_metal() and not can_declare_depth_writes():
        return "On a Mac, Alchemy AO needs Blender 4.5 or later."
    return ""
