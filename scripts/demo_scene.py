"""Renders the demo scene, and a sheet of the debug views."""

from pathlib import Path

from PIL import Image

import blender_alchemy_ao
from blender_alchemy_ao.settings.properties import DATA_VIEWS, DEBUG_VIEWS
from harness import building, rendering, scenes

OUTPUT = Path(__file__).resolve().parents[1] / "out"


def debug_sheet(size: tuple[int, int]) -> Image.Image:
    scenes.showcase(size)
    scene, pictures = building.scene(), {}
    for name, label, *_ in DEBUG_VIEWS:
        scene.alchemy_ao.debug_view = name
        scene.view_settings.view_transform = "Standard" if name in DATA_VIEWS else "AgX"
        pictures[label] = rendering.render_picture()
    return rendering.sheet(pictures, 3)


def main() -> None:
    blender_alchemy_ao.register()
    OUTPUT.mkdir(exist_ok=True)
    scenes.showcase((1280, 720))
    rendering.render_picture().save(OUTPUT / "demo.png")
    debug_sheet((480, 270)).save(OUTPUT / "debug_views.png")
    print(f"Wrote {OUTPUT / 'demo.png'} and {OUTPUT / 'debug_views.png'}")


if __name__ == "__main__":
    main()
