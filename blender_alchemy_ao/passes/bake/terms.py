"""What each type of bake is made of: how its texels are lit, and how the results are put together."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data import outputs
from ...data.bake import LIGHT_PATHS, BakeMesh, BakeRequest, BakeType, PassFilter
from ...data.outputs import Output
from ...data.scene import Group, SceneData
from ...data.settings import FrameSettings
from ...data.view import Vector3
from ..occlusion.shaping import effective_shape
from .points import LitLobes


class Term(NamedTuple):
    """One way of lighting the texels. Some types are the difference or the ratio of two."""

    scene: SceneData
    output: Output | None  # None for a type that needs no light
    is_direct: bool = False


def terms_of(request: BakeRequest, scene: SceneData, mesh: BakeMesh) -> list[Term]:
    """A shadow is measured against that `mesh` alone."""
    kind, paths = request.kind, request.pass_filter & LIGHT_PATHS
    if kind is BakeType.SHADOW:
        return [Term(scene, outputs.FINAL), Term(_alone(scene, mesh), outputs.FINAL)]
    if not kind.is_lit:
        return [Term(scene, None)]
    if not paths:
        return [Term(scene, outputs.ALBEDO if kind is BakeType.DIFFUSE else outputs.EMISSION)]
    if PassFilter.DIRECT in paths:
        return [Term(scene, outputs.FINAL, is_direct=PassFilter.INDIRECT not in paths)]
    # The light of emitters comes with the bounces, and is direct light in Cycles.
    emits = any(tree.emits for tree in scene.materials.values())
    return [Term(scene, outputs.INDIRECT), *[Term(scene, outputs.INDIRECT, is_direct=True)] * emits]


def combined(kind: BakeType, results: list[np.ndarray], settings: FrameSettings, eye: Vector3) -> np.ndarray:
    """The type's values from those of its terms, in the first one's array."""
    first, *others = results
    values = first[..., :3]
    if kind is BakeType.SHADOW:
        unshadowed = others[0][..., :3]
        values[:] = (values + 1e-12) / (unshadowed + 1e-12)
    elif others:
        values[:] = np.maximum(values - others[0][..., :3], 0)
    elif kind is BakeType.AO:
        scale, contrast, _ = effective_shape(settings)
        values[:] = np.clip(1 - scale * (1 - values), 0, 1) ** contrast
    elif kind is BakeType.POSITION:
        values += eye
    elif kind.is_direction:
        values /= np.maximum(np.linalg.norm(values, axis=-1, keepdims=True), 1e-20)
    return first


def lobes_of(request: BakeRequest) -> LitLobes:
    wanted = request.pass_filter
    if request.kind is BakeType.COMBINED:
        return LitLobes(
            PassFilter.DIFFUSE in wanted, PassFilter.GLOSSY in wanted, PassFilter.EMIT in wanted, False
        )
    return LitLobes(True, False, False, request.kind is BakeType.SHADOW or PassFilter.COLOR not in wanted)


def _alone(scene: SceneData, mesh: BakeMesh) -> SceneData:
    """All else is hidden from rays and not removed, so that the records keep their numbers."""
    groups: list[Group] = []
    boxes: list[np.ndarray] = []
    for (key, first, count), box in zip(scene.groups, scene.boxes, strict=True):
        hidden = key._replace(
            casts_shadow=False, diffuse_visible=False, glossy_visible=False, transmission_visible=False
        )
        own = mesh.record - first
        if 0 <= own < count:
            runs = [(hidden, first, own), (key, mesh.record, 1), (hidden, mesh.record + 1, count - own - 1)]
        else:
            runs = [(key if mesh.record < 0 and key.camera_visible else hidden, first, count)]
        groups += [Group(*run) for run in runs if run[2]]
        boxes += [box] * (len(groups) - len(boxes))
    return replace(scene, groups=tuple(groups), boxes=np.array(boxes))
