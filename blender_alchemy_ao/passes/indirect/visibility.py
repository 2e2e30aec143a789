"""Which rays each group of instances stops."""

import numpy as np

from ...data.constants import STOPS_DIFFUSE_BIT, STOPS_GLOSSY_BIT, STOPS_SHADOW_BIT
from ...data.scene import SceneData

EVERY_RAY = STOPS_DIFFUSE_BIT | STOPS_GLOSSY_BIT | STOPS_SHADOW_BIT


def stopped_rays(scene: SceneData) -> np.ndarray:
    """A diffuse ray also finds the world's shadows, so what casts none lets it by, unless it glows."""
    emitters = {key for key, tree in scene.materials.items() if tree.emits}
    return np.array(
        [
            STOPS_DIFFUSE_BIT
            * (
                batch_key.diffuse_visible
                and (batch_key.casts_shadow or not emitters.isdisjoint(batch_key.materials))
            )
            + STOPS_GLOSSY_BIT * batch_key.glossy_visible
            + STOPS_SHADOW_BIT * batch_key.casts_shadow
            for batch_key, *_ in scene.groups
        ],
        int,
    )
