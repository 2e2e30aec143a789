"""Renders the demo scene, and a sheet of the debug views."""

from pathlib import Path

from PIL import Image

import blender_alchemy_ao
from blender_alchemy_ao.settings.properties import DATA_VIEWS, DEBUG_VIEWS
from harness import building, rendering, showcase

OUTPUT = Path(__file__).resolve().parents[1] / "out"


def debug_view(name: str, size: tuple[int, int]) -> Image.Image:
    showcase.courtyard(size)
    building.scene().alchemy_ao.debug_view = name
    if name in DATA_VIEWS:
        building.assign(building.scene().view_settings, view_transform="Standard", look="None", exposure=0)
    return rendering.render_picture()


def debug_sheet(size: tuple[int, int]) -> Image.Image:
    return rendering.sheet({label: debug_view(name, size) for name, label, *_ in DEBUG_VIEWS}, 3)


def main() -> None:
    blender_alchemy_ao.register()
    OUTPUT.mkdir(exist_ok=True)
    debug_view("FINAL", (1280, 720)).save(OUTPUT / "demo.png")
    debug_sheet((480, 270)).save(OUTPUT / "debug_views.png")
    print(f"Wrote {OUTPUT / 'demo.png'} and {OUTPUT / 'debug_views.png'}")


if __name__ == "__main__":
    main()
