"""The Ambient Occlusion node."""

from ..registry import Call, Outputs, node


@node(
    "AmbientOcclusion", reads=("Color",), approximation="Always open: the engine's own AO darkens the surface"
)
def ambient_occlusion(n: Call) -> Outputs:
    return {"Color": n["Color"], "AO": "1.0"}
