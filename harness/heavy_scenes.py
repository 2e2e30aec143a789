"""Scenes that are heavy to draw: many materials, many triangles, and much overdraw."""

import math

import bpy
import numpy as np
from bpy.types import Material, Object

from . import building as b
from .scenes import Size

_MATERIALS = 24
_MAP_SIZE = 512


def textured_atrium(size: Size) -> None:
    """About 260,000 triangles, seen from inside: arcades, drapes and urns, merged by material."""
    b.reset(size)
    b.hdri("city", turn=100)
    materials = [_mapped_material(seed) for seed in range(_MATERIALS)]
    parts: list[list[np.ndarray]] = [[] for _ in materials]
    u, v = np.meshgrid(*[np.linspace(0, 1, 34)] * 2)
    around, flat = np.stack([np.cos(math.tau * u), np.sin(math.tau * u)]), np.zeros_like(u)

    def add(material: int, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> None:
        parts[material].append(np.stack([x, y, z, 3 * u, 3 * v], axis=-1))

    add(0, 28 * u - 14, 14 * v - 7, flat)
    for side in (-1, 1):
        add(1, 28 * u - 14, flat + 7 * side, 12 * v)
        add(2, flat + 14 * side, 14 * u - 7, 12 * v)
        for storey in range(3):
            add(3 + storey, 28 * u - 14, side * (2.6 + 4.4 * v), flat + 4 * storey + 4)
            for bay, x in enumerate(np.arange(-10.5, 11, 3)):
                radius = 0.32 + 0.015 * np.cos(8 * math.tau * u) + 0.15 * (2 * v - 1) ** 8
                add(6 + bay % 6, x + radius * around[0], 2.9 * side + radius * around[1], 4 * (storey + v))
                if storey < 2 and bay < 7:
                    folds = 2.7 * side + 0.1 * np.sin(25 * u) * (1.2 - v)
                    add(12 + (bay + storey) % 8, x + 0.5 + 2 * u, folds, 4 * storey + 1.2 + 2.8 * v)
                if storey < 2:
                    radius = 0.12 + 0.25 * np.sin(2.6 * v) ** 2
                    y = side * (2.1 + 2 * storey)
                    add(
                        20 + bay % 4,
                        x + 1.5 + radius * around[0],
                        y + radius * around[1],
                        4 * storey + 0.8 * v,
                    )
    for material, sheets in zip(materials, parts, strict=True):
        _merged(np.array(sheets), material)
    b.camera((-12.5, -0.8, 1.8), (0, 1, 3), lens=22)


def leaves(size: Size, softness: float = 0) -> None:
    """30,000 leaves as instances, in two dozen bushes. Their alpha fades over this share of their width."""
    b.reset(size)
    b.hdri("forest", turn=200)
    b.plane(60, material=_mapped_material(_MATERIALS))
    random, count = np.random.default_rng(2), 30_000 // _MATERIALS
    for seed in range(_MATERIALS):
        spots = (
            random.normal(size=(count, 1, 3)) * (0.55, 0.55, 0.5) + random.normal(size=(count, 3, 3)) * 0.01
        )
        place = (1.7 * (seed % 6) - 4.2, 1.8 * (seed // 6), 1.2)
        bush = b.add(b.mesh(spots.reshape(-1, 3), np.arange(3 * count).reshape(-1, 3)), place)
        bush.instance_type, bush.show_instancer_for_render = "FACES", False
        b.plane(0.22, material=_mapped_material(seed, is_leaf=True, softness=softness), parent=bush)
    b.camera((1, -7, 2.8), (0, 2, 1), lens=35)


def furry_ball(size: Size) -> None:
    """100,000 particle hairs."""
    b.reset(size)
    b.hdri("forest")
    b.plane(20)
    ball = b.ball(1, (0, 0, 1.2), material=b.material(inputs={"Base Color": (0.6, 0.35, 0.15)}))
    settings = ball.modifiers.new("Fur", "PARTICLE_SYSTEM").particle_system.settings
    b.assign(settings, type="HAIR", count=100_000, hair_length=0.3, radius_scale=0.005)
    b.camera((3, -5, 2.5), (0, 0, 1.1))


def hills(size: Size) -> None:
    """A small ball over a million triangles, under a sun."""
    b.reset(size)
    b.hdri("sunrise")
    b.terrain(708)
    b.ball(0.2, (0, 0, 0.6))
    b.camera((5, -6, 4), (0, 0, 0))


def swatches(size: Size, count: int) -> None:
    """A hundred balls with up to as many materials, no two of which have the same nodes."""
    b.reset(size)
    b.hdri("forest")
    materials = [_procedural_material(number) for number in range(count)]
    for number in range(100):
        b.ball(0.45, (number % 10 - 4.5, number // 10 - 4.5, 0), 16, material=materials[number % count])
    b.camera((0, -6, 22), (0, 0, 0))


def _procedural_material(number: int) -> Material:
    textures = ("TexNoise", "TexVoronoi", "TexChecker", "TexWave", "TexGradient")
    operations = ("SINE", "FRACT", "SQRT", "MULTIPLY", "PINGPONG")
    blends = ("MIX", "MULTIPLY", "OVERLAY", "SCREEN")
    material = b.material()
    tree = material.node_tree
    texture = b.node(tree, textures[number % 5]).outputs[0]
    factor = b.node(tree, "Math", {0: texture}, operation=operations[number // 5 % 5]).outputs[0]
    mix = b.node(tree, "MixRGB", {0: factor, 2: (0.7, 0.2, 0.1)}, blend_type=blends[number // 25 % 4])
    b.feed(tree, tree.nodes["Shader"].inputs["Base Color"], mix.outputs[0])
    return material


def _merged(sheets: np.ndarray, material: Material) -> Object:
    """`sheets` are square grids of positions and UVs."""
    count, side = sheets.shape[:2]
    first = np.arange(count * side * side).reshape(count, side, side)[:, :-1, :-1].reshape(-1, 1)
    faces, points = first + np.array([0, 1, side + 1, side]), sheets.reshape(-1, 5)
    data = b.mesh(points[:, :3], faces)
    data.uv_layers.new().data.foreach_set("uv", points[faces.reshape(-1), 3:].astype(np.float32).reshape(-1))
    data.shade_smooth()
    return b.add(data, material=material)


def _mapped_material(seed: int, is_leaf: bool = False, softness: float = 0) -> Material:
    """With maps of colour, roughness and normals."""
    random = np.random.default_rng(seed)
    y, x = np.indices((_MAP_SIZE, _MAP_SIZE)) / _MAP_SIZE
    waves = [np.sin(math.tau * (x * i + y * j) + seed) for i, j in random.integers(-14, 15, (4, 2))]
    relief, ones = np.mean(waves, axis=0), np.ones_like(x)
    tint = random.uniform((0.2, 0.4, 0.1), (0.4, 0.6, 0.25)) if is_leaf else random.uniform(0.45, 0.85, 3)
    inside = 2.8 * y * (1 - y) - np.abs(2 * x - 1)
    outline = np.clip(inside / max(softness, 1e-9), 0, 1) if is_leaf else ones
    maps = {
        "color": np.dstack([(0.85 + 0.15 * relief)[..., None] * tint, outline]),
        "roughness": np.dstack([0.65 + 0.25 * relief] * 3 + [ones]),
        "normal": np.dstack([0.5 + 0.12 * waves[0], 0.5 + 0.12 * waves[1], ones, ones]),
    }
    material = b.material()
    tree = material.node_tree
    found = {}
    for name, pixels in maps.items():
        image: bpy.types.Image = b.image(
            pixels, is_float=False, space=None if name == "color" else "Non-Color"
        )
        found[name] = b.node(tree, "TexImage", image=image).outputs
    inputs = tree.nodes["Shader"].inputs
    b.feed(tree, inputs["Base Color"], found["color"]["Color"])
    b.feed(tree, inputs["Roughness"], found["roughness"]["Color"])
    b.feed(tree, inputs["Normal"], b.node(tree, "NormalMap", {"Color": found["normal"]["Color"]}).outputs[0])
    if is_leaf:
        b.feed(tree, inputs["Alpha"], found["color"]["Alpha"])
    return material
