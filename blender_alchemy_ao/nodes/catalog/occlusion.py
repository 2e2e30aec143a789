"""The Ambient Occlusion node. ``passes/occlusion/node.py`` prepares what its rays search."""

from ..registry import Call, Omission, Outputs, node
from ..values import FLOAT, Value

_MOST_RAYS = 16
# What the grids are laid out for where the distance varies over the surface.
_USUAL_DISTANCE = 1.0
# For a distance of 0, Cycles takes the world's, which is this unless it was changed.
_WORLD_DISTANCE = 10.0


@node(
    "AmbientOcclusion",
    approximation="Traced through voxels, with at most 16 rays a sample. A Distance from a texture may "
    "stop at 4 m. Open in shadows and bounced light",
    omissions=(
        Omission(
            ("only_local",),
            "has Only Local on, which is ignored: other objects occlude too",
            lambda n: n.node.only_local and not n.builder.is_world,
        ),
    ),
)
def ambient_occlusion(n: Call) -> Outputs:
    if n.builder.is_world:
        return {"Color": n["Color"], "AO": "1.0"}
    n.builder.include("occlusion")
    rays, side = n.number(min(n.node.samples, _MOST_RAYS)), n.number(-1 if n.node.inside else 1)
    ao = n.builder.let(FLOAT, f"node_occlusion(point, {n.normal()}, {_distance(n)}, {rays}, {side})")
    return {"Color": lambda: f"{n['Color']} * {ao}", "AO": ao}


def _distance(n: Call) -> Value:
    distance = n["Distance"]
    if distance.is_default and distance.number == 0:
        n.warn(f"has a Distance of 0: using {_WORLD_DISTANCE:g} m, whatever the world's AO distance is")
        distance = n.number(_WORLD_DISTANCE)
    farthest = _USUAL_DISTANCE if distance.number is None else distance.number
    n.builder.occlusion_distance = max(n.builder.occlusion_distance, farthest)
    return distance
