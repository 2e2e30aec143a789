"""An image of surface points with their materials. ``shaders/lib/surface_buffer.glsl`` reads it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...data.scene import Lobes
from ...data.view import EyeUniforms, Rect, Vector3, View
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture


class SurfaceMaps(NamedTuple):
    """``shaders/lib/gbuffer_layout.glsl`` has their layout."""

    depth_map: Texture
    surface_map: Texture
    material_map: Texture
    emission_map: Texture
    lobes_map: Texture


class TracedImage(NamedTuple):
    """What the rays from some of a buffer's pixels have found. ``shaders/lib/traced_map.glsl`` reads it."""

    traced_map: Texture
    traced_corner: tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class SurfaceBuffer(ABC):
    rect: Rect  # in the frame's pixels
    drawn: Texture  # a depth buffer, short of the far plane where there is a surface
    maps: SurfaceMaps
    lobes: Lobes  # that its lobes map may have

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

    def area(self, window: Rect) -> Rect:
        """The same in the pixels of its maps."""
        return window.within(self.rect).moved(-self.rect.x, -self.rect.y)


@dataclass(frozen=True, kw_only=True)
class GBuffer(SurfaceBuffer):
    """Rasterised through a planar camera, so a point's position follows from its depth."""

    view: View
    is_whole: bool = True  # whether its depth holds all that occludes it

    @property
    def eye(self) -> Vector3:
        return self.view.eye

    @property
    def flags(self) -> list[str]:
        return self.lobes.flags

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.view.uniforms, self.maps)

    @property
    def lobe_flags(self) -> list[str]:
        """For the programs that send rays from it."""
        return self.flags


class _LayerInputs(NamedTuple):
    transmittance_map: Texture
    layer: int


@dataclass(frozen=True, kw_only=True)
class LayerBuffer(GBuffer):
    """One of the transparent surfaces in each pixel."""

    number: int  # how many lie before it
    transmittance_map: Texture
    covered: Rect  # the area of its maps that has any surface

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.view.uniforms, self.maps, _LayerInputs(self.transmittance_map, self.number))

    @property
    def lobe_flags(self) -> list[str]:
        return [*self.flags, "LAYER"]

    def area(self, window: Rect) -> Rect:
        return super().area(window).within(self.covered)


class _PointInputs(NamedTuple):
    point_map: Texture


@dataclass(frozen=True, kw_only=True)
class PointBuffer(SurfaceBuffer):
    """Holds any points, each with its position and the direction that it is seen from."""

    origin: Vector3
    point_map: Texture
    covered: Rect  # the area of its maps that has any surface
    has_islands: bool = False  # neighbours may lie far apart, and yet in one plane
    is_in_view: bool = False  # so the shadow maps of a sun cover it

    @property
    def eye(self) -> Vector3:
        return self.origin

    @property
    def flags(self) -> list[str]:
        return ["STORED_POINTS", *["ISLANDS"] * self.has_islands, *self.lobes.flags]

    @property
    def inputs(self) -> Inputs:
        return Inputs(self.maps, EyeUniforms.at(self.origin), _PointInputs(self.point_map))

    def area(self, window: Rect) -> Rect:
        """All of its points are wanted, whatever part of the frame is."""
        return self.covered


# Lights the shader that a Shader to RGB node is given.
StageLight = Callable[[SurfaceBuffer], Texture]


class Stages(NamedTuple):
    """What ``shaders/nodes/shader_to_rgb.glsl`` declares."""

    stage: int
    stage_maps: tuple[Texture, ...]

    @classmethod
    def lit(
        cls, count: int, blank: Texture, draw: "Callable[[Stages], SurfaceBuffer]", light: StageLight
    ) -> "Stages":
        """Draws and lights each stage in turn. The result is for the materials themselves."""
        maps = [blank] * count
        for stage in range(count):
            maps[stage] = light(draw(cls(stage, tuple(maps))))
        return cls(-1, tuple(maps))
