"""What a scene has that costs passes or shader code of its own."""

from functools import reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple
from weakref import WeakKeyDictionary

from .outlines import MeshSlot, find_outlines
from .scene import Dependence, Lobes, SceneData

# Past this in all, materials whose alpha varies are taken for foliage or hair, with too many layers to peel.
_MOST_BLENDED_TRIANGLES = 20_000
# Alpha that depends on these is known only where the surface is drawn as a layer.
ONLY_IN_LAYERS = Dependence.RAY_DEPTH | Dependence.LIGHT


class Traits(NamedTuple):
    blended: frozenset[int]  # the materials that may be drawn as transparent layers
    transmitters: frozenset[int]  # those of them that are certainly no cut-outs: glass, and even alpha
    glass: bool
    partial_alpha: bool
    tints: bool  # the line of sight can lose some colours more than others
    coat: bool
    traced_reflections: bool  # some surface is smooth enough for a reflected ray in each pixel
    catchers: bool
    selective_visibility: bool  # something stops diffuse rays and not glossy ones, or the other way round
    lobes: Lobes  # those that need the lobes map
    stages: int  # the most that a material has
    outlines: frozenset[MeshSlot]


_known: WeakKeyDictionary[SceneData, Traits] = WeakKeyDictionary()


def traits_of(scene: SceneData) -> Traits:
    if scene not in _known:
        _known[scene] = _find(scene)
    return _known[scene]


def _find(scene: SceneData) -> Traits:
    trees = {key: tree for key, tree in scene.materials.items() if tree.opacity not in (0, 1)}
    triangles = dict.fromkeys(trees, 0)
    for batch_key, _, instances in scene.groups if trees else ():
        for slot, indices in batch_key.mesh.triangles.items():
            if batch_key.materials[slot] in trees:
                triangles[batch_key.materials[slot]] += instances * len(indices)
    certain = {
        key
        for key, tree in trees.items()
        if tree.opacity is not None
        or tree.lobes & (Lobes.GLASS | Lobes.TINT)
        or tree.opacity_depends & ONLY_IN_LAYERS
    }
    varying = sorted(triangles.keys() - certain, key=triangles.__getitem__)
    totals = accumulate(triangles[key] for key in varying)
    foliage_sizes = {
        triangles[key] for key, total in zip(varying, totals, strict=True) if total > _MOST_BLENDED_TRIANGLES
    }
    # Materials with equally many triangles are treated alike, so that their order cannot matter.
    blended = certain | {key for key in varying if triangles[key] not in foliage_sizes}
    return Traits(
        blended=frozenset(blended),
        transmitters=frozenset(certain),
        glass=any(Lobes.GLASS in tree.lobes for tree in trees.values()),
        partial_alpha=any(Lobes.GLASS not in trees[key].lobes for key in blended),
        tints=any(tree.lobes & (Lobes.TINT | Lobes.ABSORPTION) for tree in trees.values()),
        coat=any(Lobes.COAT in tree.lobes for tree in scene.materials.values()),
        traced_reflections=any(tree.lobes & (Lobes.COAT | Lobes.SMOOTH) for tree in scene.materials.values()),
        catchers=any(group.batch_key.is_shadow_catcher for group in scene.groups),
        selective_visibility=any(
            key.glossy_visible != (key.diffuse_visible and key.casts_shadow) for key, *_ in scene.groups
        ),
        lobes=reduce(or_, (tree.lobes for tree in scene.materials.values()), Lobes.NONE) & Lobes.RECORDED,
        stages=max((tree.stages for tree in scene.materials.values()), default=0),
        outlines=find_outlines(scene),
    )
