"""Materials and measures that the tests of transparency share."""

import numpy as np

from harness import building as b
from harness import rendering as r

RED, GREEN = (0.8, 0.08, 0.05), (0.5, 0.9, 0.6)


def glass(color=(1, 1, 1), roughness=0.0, kind="BsdfGlass"):
    if kind == "BsdfPrincipled":
        return b.material(inputs={"Base Color": color, "Roughness": roughness, "Transmission Weight": 1})
    return b.material(kind, {"Color": color, "Roughness": roughness, "IOR": 1.5})


def mirror(color=(1, 1, 1)):
    return b.material("BsdfAnisotropic", {"Color": color, "Roughness": 0})


def glow(color, alpha=1.0):
    inputs = {"Emission Color": color, "Emission Strength": 1, "Alpha": alpha}
    return b.material(inputs=inputs | {"Base Color": (0, 0, 0), "Specular IOR Level": 0})


def pane(material, location=(0, 0, 0), size=2.0):
    """Upright, and facing a camera on the negative y axis."""
    return b.cube(1, location, material=material, scale=(size, 0.02, size))


def sheet(material, y=0.0, size=20):
    return b.plane(size, (0, y, 0), material=material, rotation_euler=(np.pi / 2, 0, 0))


def blocks(image, side=4):
    """Means over blocks, which quieten Cycles' noise."""
    height, width = image.shape[0] // side, image.shape[1] // side
    return image[: height * side, : width * side].reshape(height, side, width, side, -1).mean(axis=(1, 3))


def error_against_cycles(samples=48, **settings):
    r.use_cycles(samples, 8)  # first, since both engines follow its clamp and Filter Glossy
    ours, theirs = r.alchemy(**settings)["combined"], r.cycles(samples=samples, bounces=8)["combined"]
    return r.relative_error(blocks(ours), blocks(theirs))
