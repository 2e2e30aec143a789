"""What fog and a panorama add to a warm frame of the living room, at about 960 × 540."""

import math
from collections.abc import Callable

import blender_alchemy_ao
from harness import building as b
from harness import lit_scenes

from . import common, timing


def add_fog() -> None:
    material = b.matte()
    tree = material.node_tree
    tree.nodes.remove(tree.nodes["Shader"])
    fog = b.node(tree, "VolumePrincipled", {"Density": 0.1})
    b.feed(tree, tree.get_output_node("ALL").inputs["Volume"], fog.outputs[0])
    b.cube(1, (0, 0, 1.35), scale=(6.1, 5.1, 2.8), material=material)


def _panorama() -> None:
    b.resize((1018, 509))
    camera = b.assign(b.scene().camera, location=(1, -1, 1.5), rotation_euler=(math.pi / 2, 0, 0))
    b.assign(camera.data, type="PANO", panorama_type="EQUIRECTANGULAR")


CASES: dict[str, Callable[[], None]] = {"Plain": lambda: None, "Fog": add_fog, "Panorama": _panorama}


def main() -> None:
    parser = common.parser(__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="warm frames per case (5)")
    options = parser.parse_args()
    blender_alchemy_ao.register()
    times = {}
    for name, add in CASES.items():
        lit_scenes.living_room((960, 540))
        add()
        (times[name],) = timing.warm_medians([timing.preset("Default")], timing.move_camera, options.rounds)
    rows = [[name, f"{seconds:.2f} s", f"{seconds / times['Plain']:.2f}"] for name, seconds in times.items()]
    common.print_table("Warm frames", ["Case", "Time", "Ratio"], rows)


if __name__ == "__main__":
    main()
