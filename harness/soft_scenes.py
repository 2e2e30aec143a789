"""Skin, hair and cloth, for the lit-picture benchmark and the tests."""

from typing import Any

import bpy
import numpy as np

from . import building as b
from .rooms import box, paint
from .scenes import Size

_POINTS_PER_STRAND = 6


def strands(roots: np.ndarray, normals: np.ndarray, length: float, radius: float, material: Any) -> Any:
    """Hair that leaves each root along its normal, and falls."""
    random = np.random.default_rng(0)
    along = np.linspace(0, 1, _POINTS_PER_STRAND)[:, None]
    outward = normals + 0.15 * random.normal(size=roots.shape)
    lengths = length * random.uniform(0.7, 1, (len(roots), 1, 1))
    points = roots[:, None] + lengths * (
        outward[:, None] * (along - 0.4 * along**2) - (0, 0, 0.55) * along**2
    )
    return curves(points, radius * (1 - 0.6 * along[:, 0]), material)


def curves(points: np.ndarray, radii: np.ndarray, material: Any) -> Any:
    """Strands that all have these radii, from root to tip."""
    hair: Any = bpy.data.hair_curves.new("Hair")
    hair.add_curves([len(radii)] * len(points))
    hair.attributes["position"].data.foreach_set("vector", points.ravel())
    hair.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", np.tile(radii, len(points)))
    return b.add(hair, material=material)


def directions(count: int) -> np.ndarray:
    spots = np.random.default_rng(1).normal(size=(count, 3))
    return np.asarray(spots / np.linalg.norm(spots, axis=1, keepdims=True))


def melanin_hair(melanin: float) -> Any:
    made = b.material("BsdfHairPrincipled", {"Melanin": melanin, "Melanin Redness": 0.6, "Random Color": 0.2})
    b.assign(made.node_tree.nodes["Shader"], parametrization="MELANIN", model="CHIANG")
    return made


def head(size: Size) -> None:
    """Skin, glossy eyes and brown hair, under a key light, a rim light and a faint world."""
    b.reset(size)
    b.hdri("studio", strength=0.4, turn=30)
    skin = {
        "Base Color": (0.8, 0.5, 0.38),
        "Roughness": 0.45,
        "Subsurface Weight": 1,
        "Subsurface Scale": 0.02,
    }
    b.monkey((0, 0, 0), 2, scale=(0.1,) * 3, material=b.material(inputs=skin))
    for side in (-1, 1):
        b.ball(0.0155, (0.035 * side, -0.067, 0.025), material=paint((0.85, 0.85, 0.82), 0.08))
        b.ball(0.008, (0.035 * side, -0.0765, 0.025), material=paint((0.03, 0.08, 0.12), 0.05))
    normals = directions(40_000)
    normals = normals[normals @ (0, 0.45, 0.9) > 0.5]
    strands((0, 0.005, 0.025) + normals * (0.058, 0.075, 0.066), normals, 0.06, 0.00025, melanin_hair(0.55))
    b.plane(3, (0, 0.8, 0), rotation_euler=(np.pi / 2, 0, 0), material=paint((0.2, 0.22, 0.26), 1))
    b.lamp("AREA", (-0.5, -0.6, 0.4), energy=5, size=0.3)
    b.lamp("AREA", (0.45, 0.55, 0.2), energy=8, size=0.15, color=(1, 0.9, 0.8))
    b.camera((0.1, -0.85, 0.05), (0, 0, 0.015), lens=65, clip_start=0.05)


def velvet_chair(size: Size) -> None:
    """An armchair of velvet, on legs of brushed brass."""
    b.reset(size)
    b.hdri("interior", turn=200)
    b.plane(30, material=paint((0.55, 0.52, 0.48), 0.7))
    velvet = b.material(
        inputs={
            "Base Color": (0.01, 0.06, 0.1), "Roughness": 0.9, "Sheen Weight": 1, "Sheen Roughness": 0.45,
            "Sheen Tint": (0.2, 0.7, 0.9),
        }
    )  # fmt: skip
    cushions = [((-0.33, -0.36, 0.22), (0.33, 0.3, 0.46)), ((-0.4, 0.22, 0.22), (0.4, 0.42, 1))]
    cushions += [((0.4 * side - 0.09, -0.36, 0.22), (0.4 * side + 0.09, 0.38, 0.68)) for side in (-1, 1)]
    for low, high in cushions:
        cushion: Any = box(low, high, velvet)
        b.assign(cushion.modifiers.new("Round", "BEVEL"), width=0.085, segments=10)
        cushion.data.shade_smooth()
    brass = b.material(
        inputs={"Base Color": (0.9, 0.65, 0.3), "Metallic": 1, "Roughness": 0.35, "Anisotropic": 0.8}
    )
    for x, y in ((-0.36, -0.28), (0.36, -0.28), (-0.36, 0.32), (0.36, 0.32)):
        b.rod(0.022, 0.26, (x, y, 0.13), material=brass)
    b.lamp("AREA", (-1.5, 1.2, 1.8), (0, 0, 0.5), energy=60, size=1)
    b.camera((1.7, -2.7, 1.25), (0, 0, 0.47), lens=50)
