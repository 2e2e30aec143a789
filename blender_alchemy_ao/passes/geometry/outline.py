"""The tree that stands in for any material of even opacity, where only its outline matters."""

from functools import lru_cache

import numpy as np

from ...data.scene import ShaderTree


@lru_cache(maxsize=256)
def outline_tree(opacity: float) -> ShaderTree:
    values = np.array([(0, 0, 0, 0), (1 - opacity, 0, 0, 0)], np.float32)
    return ShaderTree("Outline", '#include "geometry/outline.glsl"', values, opacity=opacity)
