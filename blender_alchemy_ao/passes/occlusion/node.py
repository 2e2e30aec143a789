"""Prepares what the Ambient Occlusion shader node searches: a depth map, and voxel grids of its own."""

from typing import NamedTuple

import numpy as np

from ...data.constants import CAMERA_RAY
from ...data.shot import Shot
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.scene_drawing import Geometry
from .depth_maps import draw_depth_maps, resized
from .voxels import VoxelPass

_LONGEST_SIDE = 2048
_WIDENING = 1.1


class _SeenDepth(NamedTuple):
    seen_depth_map: Texture
    to_seen: np.ndarray
    seen_plane: tuple[float, ...]


class NodeOccluders:
    def __init__(self, device: Device, geometry: Geometry) -> None:
        self._voxels = VoxelPass(device, geometry)
        self._geometry = geometry

    @property
    def bytes(self) -> int:
        return self._voxels.bytes

    def prepare(self, shot: Shot) -> Binding:
        trees = [
            tree for material in shot.scene.materials.values() for tree in (material, *material.aovs.values())
        ]
        distance = max((tree.occlusion_distance for tree in trees), default=0)
        if distance <= 0 or not shot.scene.groups:
            self._voxels.release()
            return Binding(Inputs())
        # No ray meets anything beyond the scene, and a shorter reach has finer voxels.
        distance = min(distance, max(float(np.linalg.norm(shot.scene.box[1] - shot.scene.box[0])), 1e-6))
        view = resized(shot.view, min(round(_WIDENING * max(shot.view.size)), _LONGEST_SIDE), _WIDENING)
        seen = _SeenDepth(
            draw_depth_maps(self._geometry, [view], CAMERA_RAY), view.to_view, (*view.pixel, *view.corner)
        )
        grids = self._voxels.prepare(shot.view, distance, shot.settings.voxel_memory)
        return Binding(Inputs(seen, grids), ("NODE_OCCLUSION",))
