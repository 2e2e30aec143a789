"""The scenes of the lit-picture benchmark."""

import numpy as np

from . import building as b
from . import glass_shapes as shapes
from . import rooms
from .rooms import box, paint
from .scenes import Size

_PLASTER = (0.78, 0.76, 0.72)


def atrium(size: Size) -> None:
    """Two storeys of arcades around a court that is open to the sky."""
    b.reset(size)
    b.hdri("city", turn=100)
    stone = paint((0.62, 0.55, 0.45))
    b.plane(40, material=rooms.tiled((0.5, 0.46, 0.4), (0.32, 0.3, 0.28), 1))
    for side in (-1, 1):
        box((-11, 6 * side - 0.2, 0), (11, 6 * side + 0.2, 8), stone)
        box((11 * side - 0.2, -6, 0), (11 * side + 0.2, 6, 8), stone)
        for level in (3.6, 7.6):
            box((-11, 4.2 * side - 1.8, level), (11, 4.2 * side + 1.8, level + 0.4), stone)
            box((9.5 * side - 1.5, -2.4, level), (9.5 * side + 1.5, 2.4, level + 0.4), stone)
            for x in np.arange(-8, 8.1, 2):
                b.rod(0.24, 3.6, (x, 2.7 * side, level - 1.8), material=stone)
        for x, color in ((-3, (0.6, 0.05, 0.04)), (1, (0.05, 0.35, 0.1)), (5, (0.06, 0.12, 0.55))):
            box((x - 0.7, 2.35 * side - 0.01, 1.6), (x + 0.7, 2.35 * side + 0.01, 3.8), paint(color, 1.0))
    b.monkey((0, 0, 1.35), 1, scale=(0.7,) * 3, rotation_euler=(0, 0, -1.2), material=paint((0.8,) * 3, 0.5))
    b.rod(0.5, 0.9, (0, 0, 0.45), material=stone)
    b.camera((-8.5, -1.2, 1.7), (0, 0.8, 2.4), lens=22)


def living_room(size: Size) -> None:
    """Daylight through two windows."""
    b.reset(size)
    b.hdri("courtyard", strength=2, turn=40)
    floor = rooms.tiled((0.45, 0.3, 0.17), (0.38, 0.24, 0.13), 2, 0.5)
    rooms.room((6, 5, 2.7), 0.15, paint(_PLASTER), floor, [(-2.2, -0.6, 0.8, 2.3), (0.7, 2.3, 0.8, 2.3)])
    b.plane(80, (0, 0, -0.2), material=paint((0.2, 0.27, 0.12)))
    rooms.furnish()
    b.camera((2.5, -2.2, 1.45), (-0.9, 1.1, 1.05), lens=20)


def lamp_room(size: Size) -> None:
    """A closed room, lit by a lamp of each local kind."""
    b.reset(size)
    b.world((0, 0, 0))
    rooms.room((6, 5, 2.7), 0.15, paint(_PLASTER), paint((0.4, 0.27, 0.15), 0.5))
    rooms.furnish()
    b.lamp("POINT", (-2.5, 2.1, 1.6), energy=25, color=(1, 0.75, 0.5), shadow_soft_size=0.06)
    b.lamp("SPOT", (1.5, 1.2, 2.6), (1.6, 1.9, 0), energy=120, spot_size=1.0, shadow_soft_size=0.03)
    b.lamp("AREA", (-0.6, 0.2, 2.68), (-0.6, 0.2, 0), energy=20, size=0.5)
    b.camera((2.5, -2.2, 1.45), (-0.9, 1.1, 1.05), lens=20)


def night_room(size: Size) -> None:
    """Lit by meshes alone: an LED strip in a cove, a screen, a bare bulb, and one in a glass globe."""
    b.reset(size)
    b.world((0.002, 0.003, 0.008))
    floor = rooms.tiled((0.45, 0.3, 0.17), (0.38, 0.24, 0.13), 2, 0.5)
    rooms.room((6, 5, 2.7), 0.15, paint(_PLASTER), floor, [(0.7, 2.3, 0.8, 2.3)])
    rooms.furnish()
    box((-3, -2.5, 2.4), (-2.8, 2.5, 2.43), paint(_PLASTER))
    box((-2.93, -2.4, 2.431), (-2.92, 2.4, 2.435), rooms.glow((1, 0.7, 0.4), 120))
    screen = rooms.glow((1, 1, 1), 3)
    tree = screen.node_tree
    picture = b.node(tree, "TexChecker", {1: (0.1, 0.35, 1), 2: (0.9, 0.9, 0.8), 3: 3})
    b.feed(tree, tree.nodes["Shader"].inputs["Color"], picture.outputs["Color"])  # type: ignore[union-attr]
    box((-2.05, 2.46, 0.95), (-0.75, 2.5, 1.75), paint((0.02, 0.02, 0.02), 0.4))
    b.plane(1, (-1.4, 2.455, 1.35), scale=(1.2, 0.7, 1), rotation_euler=(np.pi / 2, 0, 0), material=screen)
    bulb = rooms.glow((1, 0.8, 0.55), 900)
    for place in ((-0.8, 0.2, 1.7), (1.3, 1.3, 1.8)):
        b.ball(0.02, place, 16, material=bulb)
        b.rod(0.004, 2.6 - place[2], (*place[:2], 1.4 + place[2] / 2), material=paint((0.02, 0.02, 0.02)))
    globe = b.ball(0.1, (1.3, 1.3, 1.8), 32, material=shapes.glass())
    globe.modifiers.new("Shell", "SOLIDIFY").thickness = 0.003
    b.camera((2.5, -2.2, 1.45), (-0.9, 1.1, 1.05), lens=20)


def product(size: Size) -> None:
    """A sofa on a floor of 400 metres."""
    b.reset(size)
    b.hdri("studio", turn=30)
    b.plane(400, material=paint((0.7, 0.7, 0.7), 0.9))
    rooms.sofa(0, 0, paint((0.55, 0.2, 0.08), 0.8))
    rooms.table(0.2, 1.7, (0.5, 0.5, 0.55), paint((0.42, 0.24, 0.11), 0.5))
    b.camera((4.6, -2.4, 1.5), (0, 0.3, 0.35), lens=45)


def table_top(size: Size) -> None:
    """Things of a few centimetres, on a table on a terrace."""
    b.reset(size)
    b.hdri("interior", turn=120)
    b.plane(30, material=paint((0.4, 0.38, 0.35)))
    rooms.table(0, 0, (1.8, 1, 0.75), rooms.tiled((0.55, 0.38, 0.2), (0.5, 0.33, 0.17), 12))
    rooms.sofa(-2, 0, paint((0.08, 0.2, 0.33), 0.9))
    b.monkey(
        (0, 0, 0.77), 1, scale=(0.04,) * 3, rotation_euler=(-0.62, 0, 0.5), material=paint((0.8,) * 3, 0.5)
    )
    b.menger_sponge(1, 0.06, (-0.08, 0.05, 0.78), material=paint((0.1, 0.4, 0.15)))
    b.ball(0.018, (0.07, -0.02, 0.768), material=paint((0.7, 0.08, 0.05), 0.5))
    b.camera((0.12, -0.33, 0.9), (0, 0, 0.77), lens=45, clip_start=0.01)


def foliage(size: Size) -> None:
    """Trees of cut-out leaves, as instances."""
    b.reset(size)
    b.hdri("forest", turn=200)
    b.plane(100, material=paint((0.3, 0.27, 0.16), 0.9))
    x, y = np.meshgrid(*[np.linspace(-1, 1, 32)] * 2)
    pixels = np.dstack([np.broadcast_to((0.16, 0.36, 0.06), (32, 32, 3)), np.abs(x) < 0.7 * (1 - y * y)])
    green = paint((0, 0, 0), 0.6)
    texture = b.node(green.node_tree, "TexImage", image=b.image(pixels))
    for output, socket in (("Color", "Base Color"), ("Alpha", "Alpha")):
        b.feed(green.node_tree, green.node_tree.nodes["Shader"].inputs[socket], texture.outputs[output])  # type: ignore[union-attr]
    random, bark = np.random.default_rng(1), paint((0.2, 0.13, 0.08))
    for place in ((0, 0), (-3.6, 2.5), (3.2, 3.5)):
        b.rod(0.13, 2.4, (*place, 1.2), material=bark)
        spots = random.normal(size=(1500, 1, 3))
        spots *= (
            1.5 * random.uniform(0.2, 1, (1500, 1, 1)) ** 0.4 / np.linalg.norm(spots, axis=2, keepdims=True)
        )
        corners = spots * (1, 1, 0.7) + random.normal(size=(1500, 3, 3)) * 0.01
        crown = b.add(b.mesh(corners.reshape(-1, 3), np.arange(4500).reshape(-1, 3)), (*place, 2.7))
        crown.instance_type, crown.show_instancer_for_render = "FACES", False
        b.plane(0.3, material=green, parent=crown)
    b.camera((2.5, -9, 1.9), (0, 1, 1.7), lens=35)


def night_street(size: Size) -> None:
    """Street lamps, lit windows and a sign, under a faint sky."""
    b.reset(size)
    b.world((0.01, 0.016, 0.035))
    b.plane(200, material=paint((0.2, 0.2, 0.2), 0.7))
    random, pane = np.random.default_rng(5), rooms.glow((1, 0.7, 0.35), 3)
    for side in (-1, 1):
        for y in range(0, 30, 6):
            color = random.uniform(0.35, 0.7) * np.array((1, 0.9, 0.78))
            box((8 * side - 3.5, y, 0), (8 * side + 3.5, y + 5.5, random.uniform(5, 9)), paint(tuple(color)))
            box((4.48 * side - 0.03, y + 1, 1), (4.48 * side + 0.03, y + 2.6, 2.4), pane)
        for y in (5 + 3 * side, 19 + 3 * side):
            b.rod(0.06, 4, (3.6 * side, y, 2), material=paint((0.1, 0.1, 0.1)))
            b.lamp(
                "SPOT",
                (3.1 * side, y, 4),
                (3.1 * side, y, 0),
                energy=500,
                color=(1, 0.85, 0.6),
                spot_size=2.2,
            )
    box((-4.4, 9, 3), (-4.2, 11.5, 3.6), rooms.glow((1, 0.1, 0.3), 10))
    b.ball(0.6, (1.5, 6, 0.6), material=paint((0.7, 0.7, 0.7)))
    box((-3.4, 4, 0), (-2.2, 5.5, 1.1), paint((0.1, 0.3, 0.15)))
    b.camera((1, -4, 1.7), (-0.5, 10, 2.2), lens=26)


def glossy_car(size: Size) -> None:
    """Paint, chrome and rubber on a polished floor."""
    b.reset(size)
    b.hdri("studio", turn=60)
    b.plane(100, material=paint((0.25, 0.25, 0.27), 0.12))
    lacquer = b.material(inputs={"Base Color": (0.5, 0.02, 0.02), "Roughness": 0.35, "Coat Weight": 1.0})
    for low, high, material in (
        ((-2.1, -0.85, 0.25), (2.1, 0.85, 0.9), lacquer),
        ((-1.4, -0.72, 0.7), (0.8, 0.72, 1.4), paint((0.01, 0.012, 0.015), 0.05)),
    ):
        part = box(low, high, material)
        b.assign(part.modifiers.new("Round", "BEVEL"), width=0.22, segments=6)
        part.data.shade_smooth()  # type: ignore[union-attr]
    rubber, chrome = paint((0.02, 0.02, 0.02), 0.6), paint((0.9, 0.9, 0.9), 0.08, 1.0)
    for x in (-1.3, 1.3):
        for side in (-1, 1):
            b.ball(0.38, (x, 0.8 * side, 0.38), material=rubber, scale=(1, 0.45, 1))
            b.ball(0.23, (x, 0.93 * side, 0.38), material=chrome, scale=(1, 0.35, 1))
    b.ball(0.35, (2.2, -1.9, 0.35), material=chrome)
    b.camera((5.2, -6, 1.7), (0.3, 0, 0.45), lens=45)


def glassware(size: Size) -> None:
    """A ball, a tinted block and a tumbler on a table."""
    b.reset(size)
    b.hdri("interior", turn=120)
    b.plane(30, material=paint((0.4, 0.38, 0.35)))
    rooms.table(0, 0, (1.6, 1.1, 0.75), rooms.tiled((0.7, 0.68, 0.62), (0.25, 0.12, 0.08), 10, 0.4))
    clear = b.material("BsdfGlass", {"Color": (1, 1, 1), "Roughness": 0.0, "IOR": 1.5})
    b.ball(0.07, (-0.17, 0, 0.82), material=clear)
    green = b.material("BsdfGlass", {"Color": (0.6, 0.9, 0.7), "Roughness": 0.1, "IOR": 1.5})
    b.cube(0.1, (0.18, 0.03, 0.801), material=green, rotation_euler=(0, 0, 0.5))
    profile = ((0, 0), (0.04, 0), (0.052, 0.16), (0.048, 0.16), (0.037, 0.015), (0, 0.015))
    shapes.turned(profile, (0, -0.05, 0.751), clear, 40)
    b.ball(0.045, (0.04, 0.17, 0.795), material=paint((0.8, 0.25, 0.02), 0.5))
    b.camera((0.15, -0.85, 1.08), (0, 0, 0.81), lens=50, clip_start=0.01)


def mirror_room(size: Size) -> None:
    """A sunlit room with a wall mirror, which shows what is behind the camera."""
    living_room(size)
    b.lamp("SUN", (3, 6, 4.5), (0, 0, 0), energy=6, angle=0.02, color=(1, 0.93, 0.82))
    box((-2.99, -2.2, 0.35), (-2.97, -0.75, 2.25), paint((0.9, 0.9, 0.9), 0.0, 1.0))
    box((-3, -2.26, 0.29), (-2.98, -0.69, 2.31), paint((0.05, 0.04, 0.03), 0.5))
    box((1, -2.5, 0.9), (2.4, -2.47, 2), rooms.tiled((0.7, 0.2, 0.1), (0.9, 0.85, 0.7), 6))
    box((-0.8, -2.5, 0), (0.2, -2.1, 0.9), paint((0.1, 0.3, 0.25), 0.5))
    shapes.bottle((-0.3, -2.3, 0.9003), shapes.glass(absorbs=(0.2, 0.7, 0.25), density=150))
    b.camera((1.2, 0.1, 1.45), (-3, -0.9, 1.15), lens=26)


def gems(size: Size) -> None:
    """Cut stones, a bottle and filled glasses on a table. They fill a fifth of the frame."""
    b.reset(size)
    b.hdri("interior", turn=200)
    b.plane(30, material=paint((0.4, 0.38, 0.35)))
    rooms.table(0, 0.1, (1.6, 1.1, 0.75), rooms.tiled((0.72, 0.7, 0.65), (0.3, 0.33, 0.4), 14, 0.5))
    clear, top = shapes.glass(), 0.7503  # Cycles draws coincident faces black
    shapes.bottle((-0.15, 0.14, top), shapes.glass(absorbs=(0.2, 0.7, 0.25), density=150))
    shapes.wine_glass(
        (0.15, 0.06, top), clear, shapes.glass(ior=1.33, absorbs=(0.75, 0.03, 0.08), density=70)
    )
    shapes.tumbler((0, 0.05, top), clear, shapes.glass(ior=1.33, absorbs=(0.95, 0.6, 0.15), density=30))
    shapes.brilliant((-0.09, -0.06, top), 0.04, shapes.glass(ior=2.42), 0.3)
    shapes.brilliant((0.07, -0.08, top), 0.028, shapes.glass((1, 0.35, 0.4), 1.76), -0.8)
    b.camera((0.02, -0.62, 0.99), (0, 0.02, 0.85), lens=43, clip_start=0.01)


def bar_shelf(size: Size) -> None:
    """Bottles and glasses before a mirror, under lamps."""
    b.reset(size)
    b.world((0, 0, 0))
    rooms.room((4, 4, 2.6), 0.1, paint((0.5, 0.42, 0.35)), rooms.tiled((0.3, 0.1, 0.05), (0.6, 0.5, 0.4), 3))
    box((-1, 1.97, 1), (1, 1.99, 1.8), paint((0.85, 0.85, 0.85), 0.02, 1.0))
    box((-1, 1.6, 0.96), (1, 2, 1), paint((0.12, 0.06, 0.03), 0.2))
    for x, color in ((-0.36, (0.2, 0.7, 0.25)), (-0.22, (0.8, 0.45, 0.1)), (0.3, (0.3, 0.5, 0.9))):
        shapes.bottle((x, 1.85, 1.0003), shapes.glass(absorbs=color, density=120))
    shapes.wine_glass((-0.05, 1.75, 1.0003), shapes.glass())
    shapes.tumbler((0.12, 1.72, 1.0003), shapes.glass(roughness=0.25))
    b.lamp("AREA", (0.3, 1.2, 2.55), (0, 1.7, 1), energy=25, size=0.6)
    b.lamp("POINT", (-1.2, 0, 2), energy=30, color=(1, 0.8, 0.6), shadow_soft_size=0.08)
    b.camera((0.35, 0.75, 1.3), (-0.03, 1.85, 1.14), lens=40)


def shop_window(size: Size) -> None:
    """A display behind a pane that mirrors the street."""
    b.reset(size)
    b.hdri("sunset", turn=150)
    b.plane(60, (0, 0, -0.001), material=rooms.tiled((0.35, 0.34, 0.33), (0.28, 0.27, 0.26), 2))
    rooms.room((5, 3, 2.8), 0.15, paint(_PLASTER), paint((0.3, 0.2, 0.12), 0.15), [(-2, 2, 0.4, 2.4)])
    box((-2, 1.57, 0.4), (2, 1.58, 2.4), shapes.glass())
    rooms.sofa(-1.4, 0.1, paint((0.5, 0.12, 0.1), 0.9))
    rooms.table(0.7, 0.6, (1.2, 0.8, 0.75), paint((0.42, 0.24, 0.11), 0.45))
    b.monkey(
        (0.7, 0.6, 0.95),
        1,
        scale=(0.3,) * 3,
        rotation_euler=(-0.4, 0, 3),
        material=paint((0.9, 0.7, 0.3), 0.1, 1),
    )
    b.lamp("AREA", (0, 0.5, 2.75), (0, 0.5, 0), energy=60, size=1)
    b.camera((1.8, 5.5, 1.6), (0, 1.5, 1.25), lens=35)
