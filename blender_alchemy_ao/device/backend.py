"""Which GPU back end draws, and what it cannot do."""

import sys

import bpy
import gpu


def name() -> str:
    """OPENGL, VULKAN or METAL."""
    try:
        return gpu.platform.backend_type_get()
    except SystemError:  # A Blender with no window has started none before its first render.
        return "METAL" if sys.platform == "darwin" else "OPENGL"


def is_metal() -> bool:
    return name() == "METAL"


def device_name() -> str:
    # Metal gives the GPU's name as the vendor, and "Metal API" as the renderer.
    return gpu.platform.vendor_get() if is_metal() else gpu.platform.renderer_get()


def is_software() -> bool:
    """Whether the processor does the GPU's work."""
    device = gpu.platform.renderer_get().lower()
    return any(word in device for word in ("llvmpipe", "softpipe", "swiftshader", "basic render"))


def summary() -> str:
    """The back end, the device and the driver, for a message."""
    title = {"OPENGL": "OpenGL"}.get(name(), name().title())
    return f"{title} on {device_name()}, driver {gpu.platform.version_get()}"


def can_declare_depth_writes() -> bool:
    return hasattr(gpu.types.GPUShaderCreateInfo, "depth_write")


def overwrites_first_uniform() -> bool:
    """Whether `uniform_sampler` also writes its slot to location 0."""
    return bpy.app.version >= (5, 3, 0) and name() == "OPENGL"


def refusal() -> str:
    """Why nothing can be drawn here, or an empty string."""
    if is_metal() and not can_declare_depth_writes():
        return "On a Mac, Alchemy AO needs Blender 4.5 or later."
    return ""
