"""Which rays each group of instances stops."""

import numpy as np

from ...data.scene import SceneData
from ...data.view import View

# As in shaders/indirect/lattice.glsl.
DIFFUSE, GLOSSY, SHADOW = 1, 2, 4
EVERY_RAY = DIFFUSE | GLOSSY | SHADOW


def stopped_rays(scene: SceneData) -> np.ndarray:
    """A diffuse ray also finds the world's shadows, so what casts none lets it by, unless it glows."""
    emitters = {key for key, tree in scene.materials.items() if tree.emits}
    return np.array(
        [
            DIFFUSE
            * (look.diffuse_visible and (look.casts_shadow or not emitters.isdisjoint(look.materials)))
            + GLOSSY * look.glossy_visible
            + SHADOW * look.casts_shadow
            for look, *_ in scene.groups
        ],
        int,
    )


def mirrors_see_the_same(scene: SceneData, view: View) -> bool:
    """Whether, within the view, the depth buffer holds just what reflected rays meet."""
    differs = np.array([look.camera_visible != look.glossy_visible for look, *_ in scene.groups], bool)
    return not (differs.any() and view.sees(scene.boxes[differs]).any())
