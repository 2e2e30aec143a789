"""What each further 4096 × 4096 image adds to a final render's peak memory, here and in Cycles.

Each render runs in a process of its own. With a software rasteriser, that memory includes the GPU's.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import bpy

import blender_alchemy_ao
from blender_alchemy_ao.renders import status
from harness import building, rendering

from . import common, memory

SIDE = 4096
COUNTS = (4, 8)
PROCESS_TIMEOUT = 1200
ENGINES = ("Alchemy AO", "Cycles")
# The file that each kind of image is read from.
KINDS = {
    "8-bit": "bytes.png",
    "8-bit, packed": "bytes.png",
    "8-bit, Closest": "bytes.png",
    "8-bit, in the world": "bytes.png",
    "8-bit, a UDIM tile": "bytes.png",
    "8-bit, with unsaved paint": "bytes.png",
    "16-bit": "shorts.png",
    "Float": "floats.exr",
}


class Result(NamedTuple):
    peak: float  # in MB
    warnings: list[str]


def _write(path: Path) -> None:
    image: Any = bpy.data.images.new("Source", SIDE, SIDE, float_buffer=path.stem != "bytes")
    image.generated_type = "UV_GRID"
    image.file_format = "PNG" if path.suffix == ".png" else "OPEN_EXR"
    image.save(filepath=str(path))
    bpy.data.images.remove(image)


def _images(kind: str, paths: list[Path]) -> list[Any]:
    if kind.endswith("tile"):
        tiled = building.assign(bpy.data.images.load(str(paths[0])), source="TILED")
        for number in {int(path.suffixes[0][1:]) for path in paths} - {tile.number for tile in tiled.tiles}:
            tiled.tiles.new(number)
        return [tiled] * len(paths)
    images: list[Any] = [bpy.data.images.load(str(path)) for path in paths]
    for image in images:
        if kind.endswith("packed"):
            image.pack()
        if kind.endswith("paint"):
            image.pixels[0] = 0.5
    return images


def build_scene(kind: str, paths: list[Path]) -> None:
    building.reset((128, 128))
    building.camera((0, 0, 12), (0, 0, 0))
    world, sky = building.world().node_tree, (0, 0, 0)
    for index, image in enumerate(_images(kind, paths)):
        if kind.endswith("world"):
            color = building.node(world, "TexEnvironment", image=image).outputs[0]
            sky = building.node(world, "VectorMath", {0: sky, 1: color}).outputs[0]
            building.feed(world, world.nodes["Background"].inputs["Color"], sky)
            continue
        material = building.matte()
        tree, interpolation = material.node_tree, "Closest" if kind.endswith("Closest") else "Linear"
        texture = building.node(tree, "TexImage", image=image, interpolation=interpolation)
        building.feed(tree, tree.nodes["Shader"].inputs["Color"], texture.outputs[0])
        plane = building.plane(0.9, (index % 8 - 3.5, index // 8 - 3.5, 0), material=material)
        # Cycles loads only the tiles that a mesh's UVs reach.
        for corner in plane.data.uv_layers[0].uv:
            corner.vector = (
                0.01 + 0.98 * corner.vector.x + index % 10,
                0.01 + 0.98 * corner.vector.y + index // 10,
            )


def _render(engine: str, kind: str, count: int, folder: Path) -> Result:
    blender_alchemy_ao.register()
    with tempfile.TemporaryDirectory(dir=folder) as links:
        source = folder / KINDS[kind]
        paths = [Path(links) / f"image.{1001 + index}{source.suffix}" for index in range(count)]
        for path in paths:
            os.link(source, path)
        build_scene(kind, paths)
        if engine == "Cycles":
            rendering.cycles(samples=4)
        else:
            rendering.alchemy()
    result = Result(memory.peak_megabytes(), list(status.latest.warnings))
    blender_alchemy_ao.unregister()
    return result


def render_alone(engine: str, kind: str, count: int, folder: Path) -> Result:
    """`folder` keeps the images' files for the next call."""
    if not (folder / KINDS[kind]).exists():
        _write(folder / KINDS[kind])
    command = [sys.executable, "-m", __spec__.name, "--alone", json.dumps([engine, kind, count, str(folder)])]
    subprocess.run(
        command, cwd=common.OUTPUT.parent, check=True, stdout=subprocess.DEVNULL, timeout=PROCESS_TIMEOUT
    )
    return Result(*json.loads((folder / "result.json").read_text()))


def megabytes_per_image(engine: str, kind: str, folder: Path) -> float:
    few, many = (render_alone(engine, kind, count, folder).peak for count in COUNTS)
    return (many - few) / (COUNTS[1] - COUNTS[0])


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--alone", help="used by the benchmark itself, to run one case")
    if alone := parser.parse_args().alone:
        engine, kind, count, given = json.loads(alone)
        (Path(given) / "result.json").write_text(json.dumps(_render(engine, kind, count, Path(given))))
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # The first render also compiles shaders, which takes memory that later ones do not need.
        render_alone(ENGINES[0], "8-bit", 1, folder)
        rows = ([kind, *(f"{megabytes_per_image(e, kind, folder):.0f}" for e in ENGINES)] for kind in KINDS)
        common.print_table("MB for each further 4K image", ["Image", *ENGINES], rows)
        fifty = {engine: render_alone(engine, "8-bit", 50, folder) for engine in ENGINES}
        totals = [[engine, f"{peak:.0f} MB", " ".join(said)] for engine, (peak, said) in fifty.items()]
        common.print_table("Fifty 8-bit 4K images", ["Engine", "Peak memory", "Warnings"], totals)


if __name__ == "__main__":
    main()
