"""The grids of froxels that fog is lit in. ``shaders/lib/froxels.glsl`` reads them."""

import math
from typing import NamedTuple, Self

import numpy as np

from ...data.constants import FOG_SLICES, FOG_TILES
from ...data.shot import Shot
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.media_atlas import Media

WORK_PER_FROXEL = 200
_FROXELS_ACROSS, _MOST_FROXELS_ACROSS, _SPHERE_FROXELS = 128, 256, 64
# In endless fog, lamps count up to this many times the distance of the farthest.
_LAMP_REACH = 3

Size = tuple[int, int, int, int]  # across, up and deep; and the slices in a row of the atlas


class FroxelLayout(NamedTuple):
    fog_to_view: np.ndarray
    fog_plane: tuple[float, ...]
    fog_orthographic: bool
    fog_depths: tuple[float, float, float]
    frame_froxels: Size
    sphere_froxels: Size

    @property
    def boundaries(self) -> np.ndarray:
        near, shift, growth = self.fog_depths
        return np.asarray((near + shift) * np.exp(np.linspace(0, growth, self.frame_froxels[2] + 1)) - shift)


class FilledGrid(NamedTuple):
    """The outputs of ``shaders/volumes/fill.glsl``."""

    froxel_extinction_map: Texture
    froxel_scattering_map: Texture
    froxel_source_map: Texture
    froxel_span_map: Texture


class FroxelGrid(NamedTuple):
    """The one over the frame, or the one around the eye."""

    layout: FroxelLayout
    is_sphere: bool

    @property
    def size(self) -> Size:
        return self.layout.sphere_froxels if self.is_sphere else self.layout.frame_froxels

    @property
    def flags(self) -> list[str]:
        return ["SPHERE"] * self.is_sphere

    def halved(self) -> Self:
        """Across and up."""
        width, height, *rest = self.size
        size = (-(-width // 2), -(-height // 2), rest[0], rest[1])
        return self._replace(layout=self.layout._replace(frame_froxels=size, sphere_froxels=size))

    def new_atlas(self) -> Texture:
        width, height, slices, columns = self.size
        return textures.create((width * columns, height * slices // columns))

    def read(self, atlas: Texture) -> np.ndarray:
        """By slice, row and column."""
        width, height, slices, columns = self.size
        tiles = drawing.read_whole(atlas).reshape(-1, height, columns, width, 4)
        return tiles.transpose(0, 2, 1, 3, 4).reshape(slices, height, width, 4)

    def filled(self, device: drawing.Device, media: Inputs, light: Texture, light_size: Size) -> FilledGrid:
        """`light` is what falls on the froxels of a coarser grid."""
        maps = FilledGrid(*(self.new_atlas() for _ in FilledGrid._fields))
        inputs = Inputs(media, self.layout, traced_map=light, traced_size=light_size)
        device.fill(device.programs.get("volumes/fill.glsl", self.flags), maps, inputs, work=WORK_PER_FROXEL)
        return maps

    def seen_depths(self, device: drawing.Device, shot: Shot, query: Binding | None) -> Texture:
        """Without rays, nothing is hidden."""
        if not query:
            return textures.from_array(np.full((1, 1), 1e30))
        depths = textures.create(self.size[:2], "R32F")
        inputs = Inputs(query.inputs, shot.view.uniforms, shot.camera_inputs, self.layout)
        program = device.programs.get("volumes/seen.glsl", [*self.flags, *query.flags])
        device.fill(program, [depths], inputs, work=WORK_PER_FROXEL)
        return depths


def where_known(light: np.ndarray) -> np.ndarray:
    """In place, over its alpha. Where that is 0, a froxel takes the light of the one before it."""
    is_unknown = light[..., 3:] <= 0
    light /= np.maximum(light[..., 3:], np.float32(1e-20))
    for number in range(1, len(light)):
        np.copyto(light[number], light[number - 1], where=is_unknown[number])
    return light


def blurred(voxels: np.ndarray) -> np.ndarray:
    """In place, by one froxel across each slice."""
    for axis in (1, 2):
        rows = np.moveaxis(voxels, axis, 0)
        pairs = rows[:-1] + rows[1:]
        rows[1:-1] = (pairs[:-1] + pairs[1:]) * np.float32(0.25)
        rows[[0, -1]] = pairs[[0, -1]] * np.float32(0.5) if len(pairs) else rows[[0, -1]]
    return voxels


def layout_for(shot: Shot, media: Media, has_paths: bool) -> FroxelLayout:
    view, scene = shot.view, shot.scene
    offsets = media.corners.reshape(-1, 3) - view.eye
    near, far = (
        max(float(-(offsets @ view.to_view[2]).max()), 0),
        float(np.linalg.norm(offsets, axis=1).max()),
    )
    ranges = [math.dist(lamp.position, view.eye) for lamp in scene.lamps if lamp.kind != "SUN"]
    if media.endless is not None:
        near, far = 0, max([far, *(_LAMP_REACH * distance for distance in ranges)])
    elif not has_paths:
        far = max(float(-(offsets @ view.to_view[2]).min()), near + 1e-6)
    # Slices are about even up to the nearest lamp or surfaces, and grow from there.
    centres = np.linalg.norm(scene.boxes.mean(axis=1) - view.eye, axis=1)
    shift = max(min([far, *ranges, *([float(np.median(centres))] if len(centres) else [])]), far / 100)
    across = (
        min(_FROXELS_ACROSS * math.sqrt(max(shot.light_rounds / 2, 1)), _MOST_FROXELS_ACROSS)
        * view.frame_share
    )
    width, height = (max(round(side * min(across / max(view.size), 1)), 2) for side in view.size)
    slices = FOG_SLICES * (2 if shot.light_rounds > 4 else 1)
    return FroxelLayout(
        view.to_view, (*view.corner, *np.ptp(view.extent, axis=0)), view.orthographic,
        (near, shift, math.log((far + shift) / (near + shift))), (width, height, slices, FOG_TILES),
        (_SPHERE_FROXELS, _SPHERE_FROXELS, slices, FOG_TILES),
    )  # fmt: skip
