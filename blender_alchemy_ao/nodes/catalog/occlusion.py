"""The Ambient Occlusion and Bevel nodes, which use the ray query."""

from ..registry import Call, Outputs, node
from ..values import FLOAT, VECTOR, Value

_MOST_RAYS = 16
_FEWEST_BEVEL_DIRECTIONS = 4
# For a distance of 0, Cycles takes the world's, which is this unless it was changed.
_WORLD_DISTANCE = 10.0


@node("AmbientOcclusion", approximation="At most 16 rays a sample. Open in shadows")
def ambient_occlusion(n: Call) -> Outputs:
    if n.builder.is_world:
        return {"Color": n["Color"], "AO": "1.0"}
    n.builder.include("occlusion")
    rays, side = n.number(min(n.node.samples, _MOST_RAYS)), n.number(-1 if n.node.inside else 1)
    local = n.number(n.node.only_local)
    ao = n.builder.let(FLOAT, f"node_occlusion(point, {n.normal()}, {_distance(n)}, {rays}, {side}, {local})")
    return {"Color": lambda: f"{n['Color']} * {ao}", "AO": ao}


@node("Bevel", approximation="It rounds toward the nearest edge in each direction. Sharp in bounced light")
def bevel(n: Call) -> Outputs:
    if n.builder.is_world:
        return {"Normal": n.normal()}
    n.builder.include("bevel")
    count = n.number(min(max(n.node.samples, _FEWEST_BEVEL_DIRECTIONS), _MOST_RAYS))
    rounded = n.builder.let(VECTOR, f"bevel_normal(point, {n['Radius']}, {count})")
    return {"Normal": f"unit_or({n.normal()} + {rounded} - point.normal, point.normal)"}


def _distance(n: Call) -> Value:
    distance = n["Distance"]
    if distance.is_default and distance.number == 0:
        n.warn(f"has a Distance of 0: using {_WORLD_DISTANCE:g} m, whatever the world's AO distance is")
        distance = n.number(_WORLD_DISTANCE)
    return distance
