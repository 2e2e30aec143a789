"""Adds one sample to the sum of each output: the lit picture, its parts, and the data passes."""

from dataclasses import replace

from ...data.shot import Sample, Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Targets, Texture
from ..geometry.gbuffer import GBuffer, GBufferPass
from ..world.environment import EnvironmentMaps
from .kinds import KINDS
from .shading import Light, Shading, scaling


def summed(shot: Shot) -> list[str]:
    return [name for name in shot.outputs if not KINDS[name].unfiltered]


def sum_of(targets: Targets, shot: Shot, name: str, partial: bool) -> Texture:
    """Taken at its first use, since the passes that light the first sample borrow its texture."""
    is_new = not targets.holds(_sum_name(name, partial))
    target = targets.get(_sum_name(name, partial), shot.canvas.size)
    if is_new and not shot.is_single:
        drawing.wipe([target])
    return target


def _sum_name(name: str, partial: bool) -> str:
    return f"{'partial' if partial else 'full'} sum of {name}"


def counts_of(targets: Targets, shot: Shot) -> Texture:
    return targets.get("sample counts", shot.canvas.size, "RG32F")


def result_of(targets: Targets, shot: Shot, name: str) -> Texture:
    """The frame lies in its lower left corner. The mean is as large as the targets it shares with."""
    return (
        targets.get(name, shot.rect.size) if KINDS[name].unfiltered else targets.get("mean", shot.canvas.size)
    )


class OutputPass:
    def __init__(self, device: drawing.Device, gbuffer: GBufferPass) -> None:
        self._device = device
        self._gbuffer = gbuffer
        self._shading = Shading(device)

    def begin(self, sample: Sample, world: EnvironmentMaps) -> None:
        shot, targets = sample.shot, self._device.targets
        # Dither would make noise of the unfiltered outputs. They take the first half opaque surface.
        if _has_unfiltered(sample) and _needs_own_draw(shot):
            cut = replace(sample, tree_context=sample.tree_context._replace(dither=(0, 0)))
            self._write_unfiltered(shot, self._gbuffer.draw(cut), world)
        targets.give_up("mean")
        if not sample.index:
            targets.give_up(*(_sum_name(name, partial) for name in KINDS for partial in (False, True)))
            if not shot.is_single:
                drawing.wipe([counts_of(targets, shot)])

    def add(self, sample: Sample, gbuffer: GBuffer, light: Light) -> None:
        """For a sample of opaque surfaces alone."""
        shot, partial, surfaces = sample.shot, not sample.is_full, gbuffer.mask(sample.shot.rect)
        if not shot.is_single:
            self._device.fill(
                self._device.programs.get("output/constant.glsl"), [counts_of(self._device.targets, shot)],
                Inputs(value=(not partial, partial, 0, 0)), blend=drawing.ADD, mask=surfaces,
            )  # fmt: skip
        for name in summed(shot):
            program, inputs = self._shading.program(shot, name, gbuffer, light)
            target = sum_of(self._device.targets, shot, name, partial)
            self._device.fill(
                program, [target], inputs, blend="NONE" if shot.is_single else drawing.ADD, mask=surfaces
            )

    def write_unfiltered(self, sample: Sample, gbuffer: GBuffer, world: EnvironmentMaps) -> None:
        if _has_unfiltered(sample) and not _needs_own_draw(sample.shot):
            self._write_unfiltered(sample.shot, gbuffer, world)

    def _write_unfiltered(self, shot: Shot, gbuffer: GBuffer, world: EnvironmentMaps) -> None:
        for name in (name for name in shot.outputs if KINDS[name].unfiltered):
            inputs = Inputs(
                gbuffer.inputs, world, scaling(shot, name), source_map=self._device.black,
                canvas_offset=shot.canvas_offset, background=KINDS[name].background,
            )  # fmt: skip
            program = self._device.programs.get("output/data.glsl", [KINDS[name].quantity, "UNFILTERED"])
            self._device.fill(program, [result_of(self._device.targets, shot, name)], inputs)


def _has_unfiltered(sample: Sample) -> bool:
    return not sample.index and any(KINDS[name].unfiltered for name in sample.shot.outputs)


def _needs_own_draw(shot: Shot) -> bool:
    """The viewport's overlays can bear some dither in their depth, but not the lack of all glass."""
    return bool(shot.scene_has.veils) if shot.interactive else shot.scene.has_transparency
