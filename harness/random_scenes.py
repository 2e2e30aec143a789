"""Small scenes that mix the engine's features at random. A seed always gives the same one."""

import math
import random
from collections.abc import Callable
from typing import Any

import bpy
import numpy as np

from blender_alchemy_ao.settings import properties, render_passes

from . import building as b
from . import rendering


def compose(seed: int) -> list[str]:
    """Replaces the open scene, and returns the keys of the passes to render with it."""
    dice = random.Random(seed)
    scene = b.reset((dice.randint(33, 96), dice.randint(25, 72)))
    _world(dice)
    if dice.random() < 0.8:
        floor = b.plane(dice.choice((6, 40)), material=_material(dice) if dice.random() < 0.4 else b.matte())
        floor.is_shadow_catcher = dice.random() < 0.25
    for _ in range(dice.randint(0, 5)):
        _vary_object(dice, dice.choice(_SHAPES)(dice, _material(dice)))
    for _ in range(dice.choice((0, 1, 1, 2))):
        _lamp(dice)
    _camera(dice)
    _settings(dice, scene)
    keys = [item.key for item in (*render_passes.OPTIONAL, *render_passes.ON_REQUEST)]
    scene.view_layers[0].use_pass_cryptomatte_object = dice.random() < 0.1
    return dice.sample(keys, dice.choice((0, 1, 4)))


def _color(dice: random.Random) -> tuple[float, ...]:
    return tuple(dice.uniform(0.1, 1) for _ in range(3))


def _place(dice: random.Random) -> tuple[float, float, float]:
    return dice.uniform(-1.5, 1.5), dice.uniform(-1.5, 1.5), dice.uniform(0, 1.5)


def _world(dice: random.Random) -> None:
    kind = dice.choice(("even", "even", "even", "hdri", "black", "none"))
    if kind == "hdri":
        b.hdri("sunrise")
    elif kind != "none":
        b.world(_color(dice) if kind == "even" else (0, 0, 0))


def _material(dice: random.Random) -> Any:
    roughness = dice.choice((0.0, 0.05, 0.2, 0.6))
    usual = {"Base Color": _color(dice), "Roughness": roughness}
    glass = {"Color": _color(dice), "Roughness": roughness, "IOR": dice.choice((1.0, 1.33, 2.4))}
    inputs: Any
    kind, inputs, textured = dice.choice(
        [
            ("BsdfDiffuse", {"Color": _color(dice)}, ""),
            ("BsdfPrincipled", usual, "Base Color"),
            ("BsdfPrincipled", usual | {"Metallic": 1.0}, ""),
            ("BsdfPrincipled", usual | {"Coat Weight": 1.0}, ""),
            ("BsdfPrincipled", usual | {"Alpha": dice.choice((0.0, 0.3, 0.9))}, ""),
            ("BsdfPrincipled", usual, "Alpha"),
            ("BsdfPrincipled", usual | {"Transmission Weight": dice.choice((0.5, 1.0))}, ""),
            ("BsdfGlass", glass, ""),
            ("BsdfGlass", glass, "Roughness"),
            ("BsdfTransparent", {"Color": _color(dice)}, ""),
            ("Emission", {"Color": _color(dice), "Strength": 5}, ""),
            ("Holdout", {}, ""),
        ]
    )
    material = b.material(kind, inputs)
    if textured:
        tree, pattern = material.node_tree, dice.choice(("TexChecker", "TexGradient"))
        b.feed(tree, tree.nodes["Shader"].inputs[textured], b.node(tree, pattern).outputs[1])
    return material


def cards(seed: int, count: int, material: Any, size: float = 0.5) -> Any:
    """A crown of square leaves, each with the whole UV square."""
    numbers = np.random.default_rng(seed)
    axes = np.linalg.qr(numbers.normal(size=(count, 3, 3)))[0][:, :2]
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    corners = numbers.uniform(-1, 1, (count, 1, 3)) + (square - 0.5) * size @ axes
    data = b.mesh(corners.reshape(-1, 3), np.arange(4 * count).reshape(-1, 4), "Leaves")
    data.uv_layers.new().uv.foreach_set("vector", np.tile(square, (count, 1)).astype(np.float32).reshape(-1))
    return b.add(data, material=material)


def _hair(dice: random.Random, material: Any) -> Any:
    curves: Any = bpy.data.hair_curves.new("Hair")
    curves.add_curves([3] * 30)
    steps = np.random.default_rng(dice.getrandbits(32)).normal(0, 0.3, (30, 3, 3))
    curves.attributes["position"].data.foreach_set("vector", steps.cumsum(axis=1).reshape(-1).tolist())
    return b.add(curves, material=material)


def _instances(_dice: random.Random, material: Any) -> Any:
    holder = b.assign(b.plane(1.5), instance_type="VERTS")
    b.ball(0.3, segments=8, material=material, parent=holder)
    return holder


_SHAPES: tuple[Callable[[random.Random, Any], Any], ...] = (
    lambda dice, material: b.cube(dice.uniform(0.3, 1.5), material=material),
    lambda dice, material: b.ball(dice.uniform(0.2, 0.9), segments=16, material=material),
    lambda dice, material: b.plane(dice.uniform(0.5, 3), material=material),
    lambda dice, material: cards(dice.getrandbits(32), dice.choice((2, 40)), material),
    _hair,
    _instances,
)


def _vary_object(dice: random.Random, obj: Any) -> None:
    b.assign(obj, location=_place(dice), rotation_euler=[dice.uniform(0, math.tau) for _ in range(3)])
    obj.scale.x = dice.choice((1, 1, 1, -1, 0.02))
    obj.is_holdout, obj.is_shadow_catcher = dice.random() < 0.08, dice.random() < 0.04
    if dice.random() < 0.2:
        kind = dice.choice(("camera", "shadow", "diffuse", "glossy", "transmission"))
        setattr(obj, f"visible_{kind}", False)
    if dice.random() < 0.3:
        for frame in (0, 2):
            obj.location.x += 0.3
            obj.keyframe_insert("location", frame=frame)


def _lamp(dice: random.Random) -> None:
    kind = dice.choice(("SUN", "POINT", "SPOT", "AREA"))
    size = {"SUN": "angle", "AREA": "size"}.get(kind, "shadow_soft_size")
    place = (dice.uniform(-3, 3), dice.uniform(-3, 3), dice.uniform(1, 4))
    lamp = b.lamp(kind, place, energy=2 if kind == "SUN" else 100)
    setattr(lamp.data, size, dice.choice((0.0, 0.05, 1.0)))


def _camera(dice: random.Random) -> None:
    turn, distance = dice.uniform(0, math.tau), dice.choice((1.2, 5, 5, 5))
    place = (distance * math.cos(turn), distance * math.sin(turn), dice.uniform(0.2, 3))
    kind = dice.choice(("PERSP", "PERSP", "ORTHO"))
    camera = b.camera(place, type=kind, lens=dice.choice((18, 50)), ortho_scale=5)
    b.assign(camera.data.dof, use_dof=dice.random() < 0.12, focus_distance=4, aperture_fstop=0.5)


def _settings(dice: random.Random, scene: Any) -> None:
    rendering.use_preset(dice.choice(("Draft", "Default", "Default", "Default", "Accurate")))
    b.assign(scene.render, film_transparent=dice.random() < 0.2, use_motion_blur=dice.random() < 0.1)
    scene.cycles.film_transparent_glass = dice.random() < 0.5
    if dice.random() < 0.2:
        b.assign(scene.render, use_border=True, use_crop_to_border=dice.random() < 0.5)
        b.assign(scene.render, border_min_x=dice.uniform(0, 0.5), border_max_y=dice.uniform(0.5, 1))
    if dice.random() < 0.15:
        # Too little for the frame, which is then drawn in tiles.
        b.resize((260, 150))
        scene.alchemy_ao.memory_budget = 24
    changes = {
        "samples": dice.choice((1, 2, 5)),
        "shading_interval": dice.choice((1, 3)),
        "estimator": dice.choice([item[0] for item in properties.ESTIMATORS if item]),
        "blur": dice.choice(("BOX", "NONE")),
        "blur_method": "COMPUTE",
        "use_half_resolution": True,
        "use_world_shadows": False,
        "bounces": dice.choice((0, 1)),
        "use_reflections": False,
        "shadow_filter": dice.choice(("HARD", "PCF")),
    }
    b.assign(scene.alchemy_ao, **{name: value for name, value in changes.items() if dice.random() < 0.12})
