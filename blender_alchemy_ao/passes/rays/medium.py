"""Finds what the camera is in: under water, everything that it sees is dimmed by its distance."""

import numpy as np

from ...data.scene import Lobes
from ...data.shot import Shot
from ...data.view import Vector3, as_vector
from ...device import drawing
from ...device.inputs import Inputs
from .ray_scene import RayScenePass


def medium_around(device: drawing.Device, shot: Shot, rays: RayScenePass) -> Vector3:
    """The absorption per unit of length."""
    if not _may_be_inside(shot) or (scene := rays.get()) is None:
        return 0.0, 0.0, 0.0
    target = device.targets.acquire((1, 1))
    program = device.programs.get("rays/medium.glsl", scene.query.flags)
    device.fill(program, [target], Inputs(scene.query.inputs, shot.view.uniforms))
    return as_vector(drawing.read_whole(target)[0, 0])


def _may_be_inside(shot: Shot) -> bool:
    """As in Cycles, what counts is the surface above the camera, so a lone sheet of water will do."""
    scene, eye = shot.scene, np.array(shot.view.eye)
    absorbing = {key for key, tree in scene.materials.items() if Lobes.ABSORPTION in tree.lobes}
    if shot.view.orthographic or not absorbing:
        return False
    boxes = scene.boxes[[not absorbing.isdisjoint(group.batch_key.materials) for group in scene.groups]]
    return bool(((boxes[:, 0, :2] < eye[:2]).all(axis=1) & (boxes[:, 1] > eye).all(axis=1)).any())
