"""Renders the pictures in docs/images that no benchmark makes, and rewrites the tables in docs/nodes.md."""

import tempfile
from pathlib import Path

import bpy
from PIL import Image

import blender_alchemy_ao
from benchmarks import lit_picture, timing
from blender_alchemy_ao import ENGINE_ID
from blender_alchemy_ao.settings.properties import ESTIMATORS
from harness import baking as bakes
from harness import building, lit_scenes, measure, rendering, scenes, showcase
from harness.program import BlenderProgram

from . import demo_scene, node_tables

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
TILE = (320, 180)
_DETAIL = (520, 620, 1160, 1060)


def _shapes() -> None:
    """Plain forms, on which the settings are easy to compare."""
    scenes.demo(TILE)
    building.camera((3.6, -7.2, 3.3), (0, 0, 0.9), lens=40)


def _ao(**settings: object) -> Image.Image:
    _shapes()
    return rendering.to_picture(rendering.alchemy("ao", samples=16, **rendering.PLAIN, **settings)["ao"])


def estimators() -> Image.Image:
    _shapes()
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
        _shapes()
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
    building.reset((480, 480))
    model = showcase.centrepiece()
    building.world((0.03, 0.035, 0.04))
    building.camera((1.3, -2.7, 1.5), (0.05, -0.1, 0.27), lens=55)
    building.scene().view_settings.view_transform = "Standard"
    bakes.unwrap(model, gap=0.004)
    image = bakes.target_image(1024, model)
    tree = model.active_material.node_tree
    texture = tree.nodes.active
    building.show(model.active_material, building.node(tree, "Emission", {0: texture.outputs[0]}).outputs[0])
    tree.nodes.active = texture
    pictures: dict[str, Image.Image] = {}
    for label in ("AO", "Curvature", "Thickness"):
        bakes.alchemy(label.upper())
        pictures.setdefault("The AO image", rendering.to_picture(bakes.pixels_of(image)).resize((480, 480)))
        pictures[label] = rendering.render_picture()
    return rendering.sheet(pictures, 4, letter_size=28)


def headline() -> Image.Image:
    """The demo, and its middle without AO, with it, and as the AO pass."""
    views = {name: demo_scene.debug_view(name, (1920, 1080)) for name in ("NO_AO", "FINAL", "AO")}
    labels = ("Without AO", "With AO", "The AO pass")
    details = {label: view.crop(_DETAIL) for label, view in zip(labels, views.values(), strict=True)}
    page = Image.new("RGB", (1920, 1080 + _DETAIL[3] - _DETAIL[1]))
    page.paste(views["FINAL"])
    page.paste(rendering.sheet(details, 3, letter_size=28), (0, 1080))
    return page


def beside_cycles() -> Image.Image:
    """Cycles gets the number of samples whose error is nearest to ours. Both are timed warm."""
    showcase.courtyard(lit_picture.SIZE)
    reference = lit_picture.reference_of("courtyard", showcase.courtyard)
    ours = "Alchemy AO, Default"
    engines = {ours: timing.preset("Default", relative_scale=1)}
    engines |= {f"Cycles, denoised, Samples {count}": timing.denoised_cycles(count) for count in (1, 2, 4, 8)}
    errors = {
        label: measure.error(lit_picture.rendered(choose), reference).mean
        for label, choose in engines.items()
    }
    labels = ours, min(errors.keys() - {ours}, key=lambda label: abs(errors[label] - errors[ours]))
    times, pictures = timing.warm_medians([engines[label] for label in labels], timing.move_camera, 3), {}
    for label, seconds in zip(labels, times, strict=True):
        engines[label]()
        picture = rendering.render_picture(building.scene().render.engine)
        pictures[f"{label}: error {errors[label]:.3f} in {seconds:.1f} s"] = picture
    print(errors, *pictures, sep="\n")
    return rendering.sheet(pictures, 2, letter_size=28)


def screenshots() -> list[Image.Image]:
    showcase.courtyard((1280, 720))
    building.scene().render.engine = ENGINE_ID
    bpy.ops.file.pack_all()
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder = Path(name)
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "demo.blend"), copy=True)
        blender = BlenderProgram(folder / "home")
        blender.install_extension()
        result = blender.play("scripts.window_pictures.panels", folder, timeout=400)
        if result.returncode:
            raise SystemExit(result.stdout)
        return [Image.open(path).convert("RGB") for path in sorted(folder.glob("*.ppm"))]


def main() -> None:
    blender_alchemy_ao.register()
    IMAGES.mkdir(exist_ok=True)
    pictures = {"demo": headline(), "debug_views": demo_scene.debug_sheet(TILE)}
    pictures |= {
        make.__name__: make() for make in (beside_cycles, estimators, shaping, lamp_sizes, glass, baking)
    }
    pictures["panel"], pictures["compositor"] = screenshots()
    for name, picture in pictures.items():
        picture.save(IMAGES / f"{name}.webp", quality=82, method=6)
    node_tables.rewrite()


if __name__ == "__main__":
    main()
