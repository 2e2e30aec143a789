"""Runs the installed command, and makes small inputs for it."""

import os
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

SMALL = ("--size", "64x48")
# Only for tests that draw many frames. All others run with the settings that ship.
QUICK_FOR_MANY_FRAMES = tuple(
    f"--set={setting}"
    for setting in ("samples=1", "use_world_shadows=off", "bounces=0", "use_reflections=off")
)
TETRAHEDRON = """mtllib m.mtl
v 0 0 0
v 1 0 0
v 0.5 0 -1
v 0.5 1 -0.4
vt 0.5 0.5
usemtl a
f 1/1 3/1 2/1
f 1/1 2/1 4/1
f 2/1 3/1 4/1
f 3/1 1/1 4/1
"""
TEXT_FBX = """; FBX 7.4.0 project file
FBXHeaderExtension: {
    FBXVersion: 7400
}
Objects: {
    Geometry: 1, "Geometry::Shape", "Mesh" {
        Vertices: *12 {
            a: 0,0,0,100,0,0,0,100,0,0,0,100
        }
        PolygonVertexIndex: *12 {
            a: 0,2,-2,0,1,-4,0,3,-3,1,2,-4
        }
    }
    Model: 2, "Model::Shape", "Mesh" {
    }
}
Connections: {
    C: "OO",2,0
    C: "OO",1,2
}
"""


class Command:
    def __init__(self, site, folder):
        self.program, self.folder = site / "bin" / "alchemy-ao", folder
        self.environment = os.environ | {"PYTHONPATH": str(site)}

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        return subprocess.Popen(
            [self.program, *map(str, arguments)], cwd=self.folder, env=self.environment, text=True, **options
        )

    def __call__(self, *arguments):
        command = [self.program, *map(str, arguments)]
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, text=True, capture_output=True, timeout=200
        )

    def render(self, *arguments):
        result = self("render", *SMALL, *arguments)
        assert result.returncode == 0, result.stderr
        return result

    def picture(self, name):
        return np.asarray(Image.open(self.folder / name).convert("RGB")) / 255

    def covered(self, name):
        """Of a picture with a transparent background: where it is opaque, and its colours."""
        pixels = np.asarray(Image.open(self.folder / name).convert("RGBA")) / 255
        return pixels[..., 3] > 0.99, pixels[..., :3]

    def is_red(self, name):
        mask, colors = self.covered(name)
        red, green, blue = colors[mask].mean(axis=0)
        return red > 1.5 * max(green, blue)


def export(folder, name, operator, **options):
    operator(filepath=str(folder / f"model{Path(name).suffix.lower()}"), **options)
    (folder / f"model{Path(name).suffix.lower()}").rename(folder / name)
    return name


def assert_one_line(result, *words):
    assert result.returncode != 0
    assert len(result.stderr.splitlines()) == 1, result.stderr
    assert all(word in result.stderr for word in words), result.stderr


def write_tetrahedron(folder, named="red.png", found="red.png", encode=str.encode, color="red"):
    """m.obj, with a texture that its library calls `named` and that lies at `found`."""
    (folder / found).parent.mkdir(parents=True, exist_ok=True)
    folder.mkdir(exist_ok=True)
    Image.new("RGB", (4, 4), color).save(folder / found, "PNG")
    (folder / "m.obj").write_bytes(encode(TETRAHEDRON))
    (folder / "m.mtl").write_bytes(encode(f"newmtl a\nmap_Kd -s 1 1 1 {named}\n"))
    return folder / "m.obj"
