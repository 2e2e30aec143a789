"""How F12 treats the real program's window: its longest standstill, the wait after Esc, and its cost."""

import json
import tempfile
from pathlib import Path

import bpy

import blender_alchemy_ao
from harness import building, scenes, showcase
from harness.program import BlenderProgram

from . import common

SIZE = (960, 540)
PUBLIC = ("zdm2", "dutch_ship_medium_1k", "render_voxelao_teapots", "GlassHurricaneCandleHolder")
COLUMNS = (
    "Standstill, compiling",
    "Standstill, warm",
    "Esc",
    "Esc, beside a viewport",
    "Over a blocking render",
)


def main() -> None:
    known = scenes.named(common.parser(__doc__).parse_args().scenes)
    builders = {"courtyard": showcase.courtyard} | {name: known[name] for name in PUBLIC if name in known}
    blender_alchemy_ao.register()
    rows = []
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        folder = Path(name)
        blender = BlenderProgram(folder / "home")
        blender.install_extension()
        for label, build in builders.items():
            build(SIZE)
            building.scene().render.engine = blender_alchemy_ao.ENGINE_ID
            building.scene().use_fake_user = True  # an imported one has no user
            bpy.ops.file.pack_all()
            bpy.ops.wm.save_as_mainfile(filepath=str(folder / "scene.blend"), copy=True)
            result = blender.play(
                "benchmarks.f12_timings.measure", folder, timeout=600, MESA_SHADER_CACHE_DISABLE="true"
            )
            if result.returncode:
                raise SystemExit(result.stdout)
            rows.append([label, *(f"{x:.2f}" for x in json.loads((folder / "result.json").read_text()))])
    common.print_table("F12 in a window, in seconds", ["Scene", *COLUMNS], rows)


if __name__ == "__main__":
    main()
