"""An image of surface points with their materials. ``shaders/lib/surface_buffer.glsl`` reads it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

from ...data.view import Rect, Vector3, View
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture


class SurfaceMaps(NamedTuple):
    """``shaders/lib/gbuffer_layout.glsl`` has their layout."""

    depth_map: Texture
    surface_map: Texture
    material_map: Texture
    emission_map: Texture


@dataclass(frozen=True, kw_only=True)
class SurfaceBuffer(ABC):
    rect: Rect  # in the frame's pixels
    drawn: Texture  # a depth buffer, short of the far plane where there is a surface
    maps: SurfaceMaps

    @property
    @abstractmethod
    def eye(self) -> Vector3:
        """What its positions are relative to."""

    @property
    @abstractmethod
    def flags(self) -> list[str]:
        """For every program that reads it."""

    @property
    @abstractmethod
    def inputs(self) -> Inputs: ...

    def mask(self, window: Rect) -> drawing.Mask:
        """The surface pixels in a window of the frame."""
        return drawing.Mask(self.drawn, self.area(window))

    def area(self, window: Rect) -> drawing.Area:
        x, y, width, height = window.within(self.rect)
        return x - self.rect.x, y - self.rect.y, width, height


@dataclass(frozen=True, kw_only=True)
class GBuffer(SurfaceBuffer):
    """Rasterised through a planar camera, so a point's position follows from its depth."""

    view: View
    is_whole: bool = True  # whether its depth holds all that occludes it
    is_layer: bool = False

    @property
    def eye(self) -> Vector3:
        return self.view.eye

    @property
    def flags(self) -> list[str]:
        return []

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.view.uniforms, self.maps)


@dataclass(frozen=True, kw_only=True)
class PointBuffer(SurfaceBuffer):
    """Holds any points, each with its position and the direction that it is seen from."""

    origin: Vector3
    point_map: Texture

    @property
    def eye(self) -> Vector3:
        return self.origin

    @property
    def flags(self) -> list[str]:
        return ["STORED_POINTS"]

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.maps, eye=self.origin, point_map=self.point_map)
