"""Prepares what the Ambient Occlusion shader node searches: a depth map, and voxel grids of its own."""

from typing import NamedTuple

import numpy as np

from ...data.shot import Shot
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surfaces import CAMERA_RAY, Geometry
from .depth_maps import DepthMaps, resized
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
        self._maps = DepthMaps(geometry)

    @property
    def bytes(self) -> int:
        return self._voxels.bytes + self._maps.bytes

    def prepare(self, shot: Shot) -> Inputs | None:
        """None where no material has the node."""
        trees = [
            tree for material in shot.scene.materials.values() for tree in (material, *material.aovs.values())
        ]
        distance = max((tree.occlusion_distance for tree in trees), default=0)
        if distance <= 0 or not shot.scene.groups:
            self._voxels.release()
            self._maps.release()
            return None
        # No ray meets anything beyond the scene, and a shorter reach has finer voxels.
        distance = min(distance, max(float(np.linalg.norm(shot.scene.box[1] - shot.scene.box[0])), 1e-6))
        view = resized(shot.view, min(round(_WIDENING * max(shot.view.size)), _LONGEST_SIDE), _WIDENING)
        seen = _SeenDepth(
            self._maps.draw("seen", [view], CAMERA_RAY), view.to_view, (*view.pixel, *view.corner)
        )
        return Inputs(seen, self._voxels.prepare(shot.view, distance, shot.settings.voxel_memory))
