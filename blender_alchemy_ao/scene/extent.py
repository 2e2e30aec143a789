"""How large a scene is, for fitting the radius and framing a camera."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

import numpy as np
from bpy.types import Depsgraph, Mesh

from ..data.view import enclosing_box
from .geometry_cache import DRAWN_TYPES

_RADIUS_OVER_DIAGONAL = 0.1
# A flat object this much wider than all the rest is a backdrop.
_BACKDROP_RATIO = 3.0
_FLATNESS = 0.01


def subject_box(depsgraph: Depsgraph) -> np.ndarray | None:
    """The bounds of all that is drawn, leaving out a wide floor or backdrop. None for an empty scene."""
    found = []
    for item in depsgraph.object_instances:
        obj = item.object
        if (
            obj.type in DRAWN_TYPES
            and item.show_self
            and (not isinstance(obj.data, Mesh) or len(obj.data.polygons))
        ):
            matrix = np.array(item.matrix_world)
            corners = np.array(obj.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]
            found.append((corners.min(axis=0), corners.max(axis=0)))
    boxes = np.array(found).reshape(-1, 2, 3)
    boxes = boxes[np.isfinite(boxes).all(axis=(1, 2)) & (boxes[:, 1] > boxes[:, 0]).any(axis=1)]
    if not len(boxes):
        return None
    sizes = boxes[:, 1] - boxes[:, 0]
    flat = sizes.min(axis=1) < _FLATNESS * sizes.max(axis=1)
    if not flat.all():
        solid = np.ptp(enclosing_box(boxes[~flat]), axis=0).max()
        boxes = boxes[~(flat & (sizes.max(axis=1) > _BACKDROP_RATIO * solid))]
    return enclosing_box(boxes)


def fitted_radius(box: np.ndarray) -> float:
    return _RADIUS_OVER_DIAGONAL * float(np.linalg.norm(box[1] - box[0]))
