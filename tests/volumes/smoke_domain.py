"""Simulates smoke, and prints our error against Cycles and how dark the smoke is there.

It has a process of its own, since an error in Mantaflow aborts Blender.
"""

import ctypes
import gc
import os
import sys

import bpy  # noqa: F401  (provides manta)
import glassware
import manta
import numpy as np

import blender_alchemy_ao
from harness import building as b
from harness import rendering as r


def _inherit(derived, base):
    """In the bpy module, Mantaflow's grids lack the methods of their base classes, and it cannot run."""
    bind = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.py_object, ctypes.c_void_p)
    new_method = bind(("PyDescr_NewMethod", ctypes.pythonapi))
    methods = gc.get_referents(vars(derived))[0]
    for name, method in vars(base).items():
        if name not in methods and type(method).__name__ == "method_descriptor":
            # Its C definition comes after the object's header, its type and its two names.
            definition = ctypes.c_void_p.from_address(id(method) + 5 * ctypes.sizeof(ctypes.c_void_p))
            methods[name] = new_method(derived, definition)
    ctypes.pythonapi.PyType_Modified(ctypes.py_object(derived))


def _simulate(cache):
    b.reset((128, 96))
    b.plane(12, material=b.matte((0.4, 0.4, 0.4)))
    b.camera((0.5, -7, 2), (0, 0, 1.3), lens=40)
    b.world((0.6, 0.6, 0.6))
    smoke = b.matte()
    tree = smoke.node_tree
    tree.nodes.remove(tree.nodes["Shader"])
    volume = b.node(tree, "VolumePrincipled", {"Density": 6, "Color": (0.6, 0.2, 0.1)})
    b.feed(tree, tree.get_output_node("ALL").inputs["Volume"], volume.outputs[0])
    domain = b.cube(3, (0, 0, 1.5), material=smoke).modifiers.new("Fluid", "FLUID")
    b.assign(b.assign(domain, fluid_type="DOMAIN").domain_settings, resolution_max=24, cache_directory=cache)
    source = b.ball(0.6, (0.5, 0, 0.8), 12)
    b.assign(source.modifiers.new("Fluid", "FLUID"), fluid_type="FLOW").flow_settings.flow_behavior = "INFLOW"
    for frame in range(1, 25):
        b.scene().frame_set(frame)
    source.hide_render = True


if __name__ == "__main__":
    for derived, base in (("LevelsetGrid", "RealGrid"), ("FlagGrid", "IntGrid"), ("MACGrid", "VecGrid")):
        _inherit(getattr(manta, derived), getattr(manta, base))
    blender_alchemy_ao.register()
    _simulate(sys.argv[1])
    theirs, ours = r.cycles(samples=48, bounces=4)["combined"], r.alchemy()["combined"]
    error = r.relative_error(glassware.blocks(ours), glassware.blocks(theirs), np.s_[6:20, 13:23])
    print("Measured", error, theirs[..., 2].min(), flush=True)
    os._exit(0)  # bpy may hang at exit
