"""Adds up each output's samples: the lit picture, its parts, and the data passes."""

from ...data.outputs import Output
from ...data.shot import Sample, Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import Rasterizer
from ..geometry.surface_buffer import GBuffer
from ..shading.shading import Light, scaling, shading_program
from ..world.environment import EnvironmentMaps


class Sums:
    """Of one frame. Full and partial samples are added up apart, since they weigh differently in the mean."""

    def __init__(self, device: drawing.Device, shot: Shot) -> None:
        self._device, self._size, self._is_single = device, shot.areas.canvas.size, shot.is_single
        self.outputs = [output for output in shot.outputs if not output.unfiltered]
        self.unfiltered: dict[Output, Texture] = {}  # of the shown area alone
        self._sums: dict[tuple[Output, bool], Texture] = {}
        self._counts: Texture | None = None

    def of(self, output: Output, *, is_full: bool) -> Texture:
        """Taken at its first use, so that it can be a target that the first sample's passes are done with."""
        if (output, is_full) not in self._sums:
            self._sums[output, is_full] = self._device.targets.acquire(self._size)
            if not self._is_single:
                drawing.wipe([self._sums[output, is_full]])
        return self._sums[output, is_full]

    @property
    def counts(self) -> Texture:
        """How many full and how many partial samples shaded a surface."""
        if self._counts is None:
            self._counts = self._device.targets.acquire(self._size, "RG32F")
            drawing.wipe([self._counts])
        return self._counts


def one_count(sample: Sample) -> tuple[float, ...]:
    """What a sample adds to `Sums.counts`."""
    return sample.is_full, not sample.is_full, 0, 0


def add_opaque(device: drawing.Device, sums: Sums, sample: Sample, gbuffer: GBuffer, light: Light) -> None:
    """For a sample of opaque surfaces alone."""
    shot, surfaces = sample.shot, gbuffer.mask(sample.shot.areas.shown)
    if not shot.is_single:
        program, inputs = device.programs.get("lib/constant.glsl"), Inputs(value=one_count(sample))
        device.fill(program, [sums.counts], inputs, blend=drawing.ADD, mask=surfaces)
    for output in sums.outputs:
        program, inputs = shading_program(device, shot, output, gbuffer, light)
        target = sums.of(output, is_full=sample.is_full)
        device.fill(program, [target], inputs, blend="NONE" if shot.is_single else drawing.ADD, mask=surfaces)


def write_unfiltered(
    rasterizer: Rasterizer, sums: Sums, sample: Sample, gbuffer: GBuffer, world: EnvironmentMaps
) -> None:
    """The outputs that show the first sample alone."""
    device, shot = rasterizer.device, sample.shot
    wanted = [output for output in shot.outputs if output.unfiltered]
    # Dither would make noise of them. The viewport's overlays can bear some, but not the lack of all glass.
    if wanted and (shot.scene_has.transmitters if shot.interactive else shot.scene.has_transparency):
        gbuffer = rasterizer.draw(sample.undithered())
    for output in wanted:
        assert output.stored is not None
        inputs = Inputs(
            gbuffer.inputs, world, scaling(shot, output), source_map=device.black,
            canvas_offset=shot.areas.canvas_offset, background=output.background,
        )  # fmt: skip
        sums.unfiltered[output] = device.targets.acquire(shot.areas.shown.size)
        program = device.programs.get("shading/data.glsl", [output.stored.name, "UNFILTERED"])
        device.fill(program, [sums.unfiltered[output]], inputs)
