"""Thumbnails of a folder of glTF files beside F3D's, and what twenty small models cost over one.

Each time is a whole run of a program, start-up included. It needs `pip install f3d`, or `--f3d-python`.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from blender_alchemy_ao.cli.parent import contact_sheet, inputs

from .common import OUTPUT, parser, print_table

_SMALL_MODELS = 20
_ROOT = Path(__file__).resolve().parents[1]
# With AO, tone mapping and FXAA, under the same HDRI.
_F3D = """
import sys, pathlib, f3d
hdri, side, folder, *models = sys.argv[1:]
f3d.Engine.autoload_plugins()
engine = f3d.Engine.create_egl()
engine.window.size = int(side), int(side)
engine.options.update({
    "render.hdri.file": hdri, "render.hdri.ambient": True, "render.effect.ambient_occlusion": True,
    "render.effect.tone_mapping": True, "render.effect.antialiasing.mode": "fxaa",
    "render.background.color": (0.95, 0.95, 0.95),
})
for model in models:
    engine.scene.clear()
    engine.scene.add(model)
    camera = engine.window.camera
    camera.focal_point, camera.position, camera.view_up = (0, 0, 0), (0.55, 0.42, 1), (0, 1, 0)
    camera.reset_to_bounds()
    engine.window.render_to_image().save(f"{folder}/{pathlib.Path(model).stem}.png")
"""
_F3D_REFUSES = """
import sys, f3d
f3d.Engine.autoload_plugins()
engine = f3d.Engine.create_egl()
for model in sys.argv[1:]:
    engine.scene.clear()
    try:
        engine.scene.add(model)
    except RuntimeError:
        print("\\nrefused", model)
"""
_SAVE_HDRI = """
import os, sys
from blender_alchemy_ao.studio import softboxes
image = softboxes.new_image()
image.file_format = "HDR"
image.save(filepath=sys.argv[1])
os._exit(0)
"""


def _run(command: list[object]) -> str:
    result = subprocess.run(list(map(str, command)), cwd=_ROOT, capture_output=True, text=True, timeout=1800)
    if result.returncode:
        raise SystemExit(result.stderr)
    return result.stdout


def _readable_by_f3d(models: list[Path], python: str) -> list[Path]:
    """Both programs must draw the same files."""
    lines = _run([python, "-c", _F3D_REFUSES, *models]).splitlines()
    refused = [model for model in models if f"refused {model}" in lines]
    for model in refused:
        print(f"{model.name} is left out, since F3D cannot read it")
    return [model for model in models if model not in refused]


def _seconds(command: list[object], runs: int) -> float:
    """The best of several runs, of which the first fills the driver's shader cache."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        _run(command)
        times.append(time.perf_counter() - start)
    return min(times)


def _ours(models: list[Path], side: int, folder: Path, *options: str) -> list[object]:
    render = [sys.executable, "-m", "blender_alchemy_ao.cli", "render", *models]
    return [*render, "--size", f"{side}x{side}", "-o", folder / "{name}.png", *options]


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--side", type=int, default=512, help="of each picture, in pixels")
    options.add_argument("--runs", type=int, default=2)
    options.add_argument("--f3d-python", default=sys.executable, help="a Python that has f3d")
    arguments = options.parse_args()
    found = inputs.models_in(arguments.scenes.absolute()) if arguments.scenes else []
    models = [path for path in found if path.suffix.lower() in (".glb", ".gltf")]
    if not models:
        options.error("--scenes must name a folder with glTF files")
    models = _readable_by_f3d(models, arguments.f3d_python)
    side, runs = arguments.side, arguments.runs
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        _run([sys.executable, "-c", _SAVE_HDRI, scratch / "studio.hdr"])
        commands: dict[str, list[object]] = {
            "F3D": [arguments.f3d_python, "-c", _F3D, scratch / "studio.hdr", side, scratch / "F3D", *models],
            "Draft": _ours(models, side, scratch / "Draft", "--studio", "--preset", "draft"),
            "Default": _ours(models, side, scratch / "Default", "--studio"),
        }
        seconds = {}
        for label, command in commands.items():
            (scratch / label).mkdir()
            seconds[label] = _seconds(command, runs)
            pictures = {model.stem: scratch / label / f"{model.stem}.png" for model in models}
            contact_sheet.write(OUTPUT / f"catalogue_{label.lower()}.png", pictures)
        rows = [(label, f"{taken:.1f}", f"{taken / seconds['F3D']:.2f}") for label, taken in seconds.items()]
        print_table(f"{len(models)} glTF files at {side} × {side}", ("", "Seconds", "Over F3D's"), rows)
        _print_start_up(
            min((m for m in models if m.suffix == ".glb"), key=lambda m: m.stat().st_size),
            side,
            runs,
            scratch,
        )
    print(f"\nThe contact sheets are in {OUTPUT}")


def _print_start_up(model: Path, side: int, runs: int, scratch: Path) -> None:
    copies = [Path(shutil.copy(model, scratch / f"{number}.glb")) for number in range(_SMALL_MODELS)]
    rows = []
    for options in ((), ("--studio",), ("--studio", "--preset", "draft")):
        one, many = (_seconds(_ours(some, side, scratch, *options), runs) for some in (copies[:1], copies))
        rows.append((" ".join(options) or "none", f"{one:.1f}", f"{many:.1f}", f"{many / one:.1f}"))
    print_table(f"Copies of {model.name}", ("Options", "One, seconds", str(_SMALL_MODELS), "Ratio"), rows)


if __name__ == "__main__":
    main()
