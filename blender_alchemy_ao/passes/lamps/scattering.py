"""The lamps' light that passes through a translucent sheet, or under the surface of a subsurface material."""

from dataclasses import dataclass
from typing import NamedTuple

from ...data.sampling import sequence_point
from ...data.scene import Lobes
from ...data.shot import Sample
from ...device import drawing, textures
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ..geometry.coverage import coverage_of, mask_of
from ..geometry.surface_buffer import GBuffer, PointBuffer, SurfaceBuffer, SurfaceMaps
from ..world.environment import EnvironmentMaps
from .direct import lit_pixels, lit_window

_WORK_PER_RAY = 150
_WORK_OF_DIFFUSION = 120


class _Pattern(NamedTuple):
    frame_offset: tuple[int, int]
    sequence: tuple[float, float]


class Entering(NamedTuple):
    """The light that has entered subsurface materials, and where. Partial samples draw over it."""

    entering_map: Texture
    place_map: Texture


@dataclass(frozen=True)
class Scattering:
    """Serves one sample of one surface buffer."""

    device: Device
    sample: Sample
    surfaces: SurfaceBuffer
    world: EnvironmentMaps

    def far_side(self, query: Binding | None) -> PointBuffer:
        """Only with a ray `query` do solids have one."""
        device, surfaces = self.device, self.surfaces
        layouts = ("R32F", "RGBA32UI", "RGBA32UI", "RGBA32F", textures.DEPTH)
        depth, surface, material, points, drawn = (
            device.targets.acquire(surfaces.rect.size, item) for item in layouts
        )
        drawing.wipe([depth, points])
        flags = [*surfaces.flags, *((*query.flags, "SOLIDS") if query else ())]
        device.fill(
            device.programs.get("lamps/scattering/far_side.glsl", flags), [depth, surface, material, points],
            Inputs(query and query.inputs, surfaces.inputs, self.world, self._noise),
            mask=lit_pixels(self.sample, surfaces), work=_WORK_PER_RAY,
        )  # fmt: skip
        covered = coverage_of(device, depth, surfaces.area(lit_window(self.sample))).area
        mask_of(device, depth, covered, drawn)
        return PointBuffer(
            rect=surfaces.rect, maps=SurfaceMaps(depth, surface, material, device.black, device.black),
            drawn=drawn, lobes=Lobes.NONE, origin=surfaces.eye, point_map=points, covered=covered,
            is_in_view=isinstance(surfaces, GBuffer),
        )  # fmt: skip

    def entering(
        self, near_light: Texture, far: PointBuffer, far_light: Texture, kept: Entering | None
    ) -> Entering:
        device, surfaces = self.device, self.surfaces
        maps = kept or Entering(*(device.targets.acquire(surfaces.rect.size) for _ in Entering._fields))
        inputs = Inputs(
            surfaces.inputs, near_light_map=near_light, far_light_map=far_light, far_point_map=far.point_map
        )
        program = device.programs.get("lamps/scattering/entering.glsl", surfaces.flags)
        device.fill(program, maps, inputs, clear=not kept, mask=lit_pixels(self.sample, surfaces))
        return maps

    def add_light(
        self, direct: Texture, far: PointBuffer, far_light: Texture, entering: Entering | None, reach: float
    ) -> None:
        """Light spreads no farther than `reach` pixels."""
        surfaces = self.surfaces
        flags = surfaces.flags + ["DIFFUSES"] * bool(entering)
        maps = Inputs(entering, far_point_map=far.point_map, far_light_map=far_light)
        self.device.fill(
            self.device.programs.get("lamps/scattering/add_light.glsl", flags), [direct],
            Inputs(surfaces.inputs, self.world, self._noise, maps, reach=reach),
            blend=drawing.ADD, mask=lit_pixels(self.sample, surfaces), work=_WORK_OF_DIFFUSION,
        )  # fmt: skip

    @property
    def _noise(self) -> _Pattern:
        return _Pattern(self.surfaces.rect[:2], sequence_point(self.sample.index))
