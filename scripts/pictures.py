"""Renders the pictures in docs/images that no benchmark makes, and rewrites the tables in docs/nodes.md."""

import tempfile
from pathlib import Path

import bpy
from PIL import Image

import blender_alchemy_ao
from benchmarks import lit_picture
from blender_alchemy_ao.settings.properties import ESTIMATORS
from harness import baking as bakes
from harness import building, lit_scenes, measure, rendering, scenes
from harness.program import BlenderProgram, virtual_display, window_arguments

from . import demo_scene, node_tables

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
TILE = (320, 180)


def _ao(**settings: object) -> Image.Image:
    scenes.showcase(TILE)
    return rendering.to_picture(rendering.alchemy("ao", samples=16, **rendering.PLAIN, **settings)["ao"])


def estimators() -> Image.Image:
    scenes.showcase(TILE)
    reference = rendering.cycles("ao", "depth", samples=256)
    reference["ao"][reference["depth"] > 1e9] = 1
    pictures = {"Cycles": rendering.to_picture(reference["ao"])}
    return rendering.sheet(pictures | {item[1]: _ao(estimator=item[0]) for item in ESTIMATORS if item}, 3)


def shaping() -> Image.Image:
    rows = {"relative_scale": (0.5, 1, 1.5), "relative_contrast": (0.5, 1, 3), "radius": (0.25, 1, 3)}
    return rendering.sheet(
        {f"{name} {v}": _ao(**{name: v}) for name, values in rows.items() for v in values}, 3
    )


def lamp_sizes() -> Image.Image:
    pictures = {}
    for radius in (0, 0.25, 0.8):
        scenes.showcase(TILE)
        building.world(strength=0.05)
        building.lamp("POINT", (-4, -3, 5), energy=1500, shadow_soft_size=radius)
        building.camera((4, -7, 7), (0.8, 0.6, 0), lens=45)
        pictures[f"Radius {radius} m"] = rendering.render_picture()
    return rendering.sheet(pictures, 3)


def glass() -> Image.Image:
    lit_scenes.gems(lit_picture.SIZE)
    reference = lit_picture.reference_of("gems", lit_scenes.gems)
    images = {"Cycles": reference, "Alchemy AO": lit_picture.rendered(lit_picture.PRESETS["Default"])}
    return rendering.sheet(
        {
            label: rendering.to_picture(measure.shown(image, reference) ** 2)
            for label, image in images.items()
        },
        1,
    )


def baking() -> Image.Image:
    building.reset((400, 400))
    building.apply_modifiers(monkey := building.monkey((0, 0, 0), 2))
    building.camera((1.6, -3.6, 0.9), (0, 0, -0.05))
    building.scene().view_settings.view_transform = "Standard"
    bakes.unwrap(monkey, gap=0.005)
    image = bakes.target_image(1024, monkey)
    pictures: dict[str, Image.Image] = {}
    tree = monkey.active_material.node_tree
    building.show(
        monkey.active_material, building.node(tree, "Emission", {0: tree.nodes.active.outputs[0]}).outputs[0]
    )
    tree.nodes.active = next(node for node in tree.nodes if node.type == "TEX_IMAGE")
    for kind in ("AO", "CURVATURE", "THICKNESS"):
        bakes.alchemy(kind)
        pictures.setdefault("The AO image", rendering.to_picture(bakes.pixels_of(image)).resize((400, 400)))
        pictures[kind] = rendering.render_picture()
    return rendering.sheet(pictures, 4)


def headline() -> Image.Image:
    page = Image.new("RGB", (1280, 360))
    scenes.showcase((640, 360))
    page.paste(rendering.render_picture(), (0, 0))
    lit_scenes.living_room((640, 360))
    building.scene().view_settings.exposure = 3
    page.paste(rendering.render_picture(), (640, 0))
    return page


def screenshots() -> list[Image.Image]:
    scenes.showcase((1280, 720))
    building.scene().render.engine = blender_alchemy_ao.ENGINE_ID
    bpy.ops.file.pack_all()
    with tempfile.TemporaryDirectory(dir="/tmp") as name, virtual_display(Path(name)) as display:
        folder = Path(name)
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"), copy=True)
        blender = BlenderProgram(folder / "home")
        blender.install_extension()
        result = blender.run(
            *window_arguments("scripts.window_pictures.panels", folder), timeout=200, **display
        )
        if result.returncode:
            raise SystemExit(result.stdout)
        return [Image.open(path).convert("RGB") for path in sorted(folder.glob("*.ppm"))]


def main() -> None:
    blender_alchemy_ao.register()
    IMAGES.mkdir(exist_ok=True)
    pictures = {"demo": headline(), "debug_views": demo_scene.debug_sheet(TILE)}
    pictures |= {make.__name__: make() for make in (estimators, shaping, lamp_sizes, glass, baking)}
    pictures["panel"], pictures["compositor"] = screenshots()
    for name, picture in pictures.items():
        picture.save(IMAGES / f"{name}.webp", quality=82, method=6)
    node_tables.rewrite()


if __name__ == "__main__":
    main()
