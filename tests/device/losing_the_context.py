"""Run as a script, with a method, a job and a path. It takes the context away as that method is called.

As after a driver's reset, OpenGL then takes every call, does nothing, and reports nothing.
"""

import ctypes
import pkgutil
import sys
from pathlib import Path

import bpy
from support import corner_scene

import blender_alchemy_ao
from blender_alchemy_ao.renders import final_render
from harness import baking
from harness import building as b


def lose_the_context_before(method):
    owner_name, _, name = method.rpartition(".")
    owner = pkgutil.resolve_name(f"blender_alchemy_ao.{owner_name}")
    original, egl = getattr(owner, name), ctypes.CDLL("libEGL.so.1")
    egl.eglGetCurrentDisplay.restype = ctypes.c_void_p

    def losing(*given, **named):
        egl.eglMakeCurrent(ctypes.c_void_p(egl.eglGetCurrentDisplay()), None, None, None)
        return original(*given, **named)

    setattr(owner, name, losing)


def run(job, path):
    if job == "render":
        b.assign(b.scene().render, engine=blender_alchemy_ao.ENGINE_ID, filepath=path)
        bpy.ops.render.render(write_still=True)
    else:
        baking.alchemy("AO", save_mode="EXTERNAL", filepath=path, width=16, height=16)


def main(method, job, path):
    blender_alchemy_ao.register()
    b.reset()
    corner_scene()
    baking.select(b.scene().objects["Cube"])
    # Blender looks up each of OpenGL's functions at its first use, which takes a context.
    run(job, path)
    Path(path).unlink()
    final_render.release()
    lose_the_context_before(method)
    run(job, path)


if __name__ == "__main__":
    main(*sys.argv[1:])
