"""Scenes whose light the shortcuts find hard: each is the smallest that shows one kind of fault."""

import math

import numpy as np

from . import building as b
from . import glass_shapes, rooms
from .scenes import Size

_ROOM = (4, 4, 2.5)
# The walls' and the floor's colour, roughness and metalness.
WALLS = {
    "matte": (((0.6, 0.5, 0.4), 1.0, 0.0),) * 2,
    "satin steel": (((0.6,) * 3, 0.25, 1.0), ((0.5,) * 3, 1.0, 0.0)),
    "mixed": (((0.6, 0.5, 0.4), 0.6, 0.0), ((0.3, 0.2, 0.1), 0.2, 0.5)),
}


def _room(size: Size) -> None:
    b.reset(size)
    rooms.room(_ROOM, 0.1, b.matte((0.6,) * 3))
    b.cube(0.8, (1, 0.8, 0.401), material=b.matte((0.2, 0.3, 0.7)))
    b.camera((0, -1.8, 1.3), (0, 2, 1), lens=18)


def _fog(size: float, density: float) -> None:
    material = b.material("VolumeScatter", {"Density": density})
    tree = material.node_tree
    output = tree.get_output_node("ALL")
    tree.links.remove(output.inputs["Surface"].links[0])
    tree.links.new(tree.nodes["Shader"].outputs[0], output.inputs["Volume"])
    b.cube(size, (0, 0, 1), material=material)


def room_of_all_lights(size: Size, walls: str) -> None:
    """A lamp, an HDRI, an emitter and glass."""
    b.reset(size)
    wall, floor = (rooms.paint(*finish) for finish in WALLS[walls])
    rooms.room(_ROOM, 0.1, wall, floor, windows=[(-1.2, 1.2, 0.7, 2.1)])
    b.hdri("courtyard")
    b.lamp("AREA", (0, 0, 2.45), energy=25, size=0.8)
    b.cube(0.5, (-1.3, 1.2, 0.26), material=rooms.glow((1, 0.6, 0.3), 3))
    b.ball(0.5, (0.9, 0.8, 0.51), material=glass_shapes.glass())
    b.camera((0, -1.8, 1.3), (0, 2, 0.9), lens=18)


def dim_room_in_fog(size: Size) -> None:
    """It is shut, and the fog around it lies under a bright sky."""
    _room(size)
    b.world((1, 1, 1), 3)
    b.lamp("POINT", (-1, 0.5, 2), energy=4, shadow_soft_size=0.05)
    _fog(12, 0.1)


def white_room_in_fog(size: Size) -> None:
    """The fog dims each bounce."""
    b.reset(size)
    rooms.room(_ROOM, 0.1, b.matte((0.9,) * 3))
    b.lamp("AREA", (0, 0, 2), (0, 0.001, 3), energy=40)
    b.camera((0, -1.8, 1.3), (0, 2, 0.3), lens=30)
    _fog(5, 0.12)


def tubes_in_fog(size: Size) -> None:
    b.reset(size)
    b.plane(material=b.matte((0.1,) * 3))
    for x, color in ((-1.2, (1, 0.1, 0.3)), (0, (0.1, 1, 0.4)), (1.2, (0.2, 0.4, 1))):
        b.rod(0.03, 1.6, (x, 0.5 * x, 1), material=rooms.glow(color, 40))
    _fog(7, 0.15)
    b.camera((0, -5, 1.2), (0, 0, 1))


def spots_in_a_texture(size: Size) -> None:
    _room(size)
    pixels = np.zeros((512, 512, 4))
    for y in (90, 250, 411):
        for x in (83, 260, 427):
            pixels[y : y + 6, x : x + 6] = 1
    material = rooms.glow((1, 1, 1), 150)
    tree = material.node_tree
    texture = b.node(tree, "TexImage", image=b.image(pixels))
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], texture.outputs["Color"])  # type: ignore[union-attr]
    b.plane(3.9, (0, 0, 2.49), material=material)
    b.camera((0, -1.8, 1.8), (0, 1, 0.3), lens=24)


def hdri_on_a_dome(size: Size) -> None:
    b.reset(size)
    material = rooms.glow((1, 1, 1), 1)
    tree = material.node_tree
    source = b.hdri("sunset", strength=0).image
    direction = b.node(tree, "TexCoord").outputs["Object"]
    texture = b.node(tree, "TexEnvironment", {0: direction}, image=source)
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], texture.outputs["Color"])  # type: ignore[union-attr]
    b.ball(20, material=material)
    b.plane(8, material=b.matte())
    b.monkey((0, 0, 0.9), material=b.matte())
    b.camera((2, -4, 5), (0, 0, 0.4), lens=45)


def satin_steel_room(size: Size) -> None:
    b.reset(size)
    rooms.room(_ROOM, 0.1, rooms.paint((0.6,) * 3, 0.25, 1), b.matte((0.6,) * 3))
    b.cube(0.8, (1, 0.8, 0.401), material=b.matte((0.2, 0.3, 0.7)))
    b.lamp("AREA", (0, 0, 2.45), energy=40, size=0.6)
    b.camera((0, -1.8, 1.3), (0, 2, 1), lens=18)


def sun_off_a_mirror(size: Size) -> None:
    b.reset(size)
    b.world((0.05,) * 3)
    b.plane(material=b.matte((0.2,) * 3))
    rooms.box((-3, 2, 0), (3, 2.1, 3), b.matte())
    b.plane(1, (0, 0.5, 0.01), material=rooms.paint((0.95,) * 3, 0, 1))
    rooms.box((-3, 0.9, 3), (3, 2.1, 3.1), b.matte())
    rooms.box((-3, 0.9, 1.2), (3, 1, 3), b.matte((0.1,) * 3)).visible_camera = False
    b.lamp("SUN", (0, -1, 0.8), energy=3, angle=math.radians(8))
    b.camera((0, -2.5, 1.4), (0, 2, 1.2), lens=40)


def filament_in_a_globe(size: Size) -> None:
    _room(size)
    b.rod(0.01, 0.08, (-0.5, 0.5, 1.9), material=rooms.glow((1, 0.8, 0.6), 1500))
    globe = b.ball(0.12, (-0.5, 0.5, 1.9), material=glass_shapes.glass())
    b.assign(globe.modifiers.new("Wall", "SOLIDIFY"), thickness=0.004)
    b.camera((0, -1.8, 1.3), (0.3, 2, 0.2), lens=28)


def ball_in_a_glass_cube(size: Size) -> None:
    b.reset(size)
    b.hdri("courtyard")
    b.plane(material=rooms.tiled((0.7,) * 3, (0.2,) * 3, 2))
    b.cube(1.6, (0, 0, 0.81), material=glass_shapes.glass())
    b.ball(0.55, (0, 0, 0.81), material=glass_shapes.glass((1, 0.3, 0.2)))
    b.camera((2, -3.4, 2), (0, 0, 0.8), lens=45)


def half_clear_vase(size: Size) -> None:
    b.reset(size)
    b.world((1, 1, 1))
    b.plane(material=b.matte())
    material = b.material(inputs={"Base Color": (0.6, 0.1, 0.05), "Alpha": 0.6})
    profile = [(0.0, 0.01), (0.4, 0.01), (0.7, 0.6), (0.3, 1.3), (0.45, 1.7)]
    vase = glass_shapes.turned(profile, (0, 0, 0), material)
    b.assign(vase.modifiers.new("Wall", "SOLIDIFY"), thickness=0.03)
    b.camera((0, -4, 1.8), (0, 0, 0.85), lens=42)


def legs_under_small_lights(size: Size) -> None:
    b.reset(size)
    pixels = np.full((256, 512, 4), (0.05, 0.05, 0.05, 1))
    for x, y, color in ((60, 190, (900, 700, 500)), (200, 200, (500, 700, 900)), (330, 175, (600, 600, 600))):
        pixels[y : y + 3, x : x + 3, :3] = color
    b.hdri(b.image(pixels))
    b.plane(material=b.matte())
    rooms.table(0, 0, (1, 1, 1.2), b.matte((0.4, 0.2, 0.1)))
    b.camera((1.5, -3.2, 2.6), (0, 0, 0.1), lens=40)
