"""Adds a sample that is more than its opaque surfaces: one with transparent layers or shadow catchers."""

from typing import NamedTuple

import numpy as np

from ...data.sampling import GOLDEN_RATIO, radical_inverse
from ...data.scene import ShaderTree
from ...data.shot import Sample, Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer, Settled
from ..geometry.scene_buffers import tree_inputs
from ..transparency.layers import Layer
from ..transparency.sight import Sight, shaded_pixels
from .kinds import KINDS
from .outputs import counts_of, sum_of, summed
from .shading import Light, Shading

_WORK_PER_BENT_RAY = 256


class Backdrop(NamedTuple):
    """What the lines of sight end on."""

    gbuffer: GBuffer
    light: Light
    catcher_ratio: Texture | None
    world: ShaderTree
    settled: Settled | None


class ComposingPass:
    def __init__(self, device: drawing.Device) -> None:
        self._device = device
        self._shading = Shading(device)

    def add_layer(self, sample: Sample, layer: Layer, light: Light, sight: Sight) -> None:
        shot = sample.shot
        for name in summed(shot):
            kind = KINDS[name]
            picture = self._shading.picture(shot, name, layer.gbuffer, light, "picture")
            flags = ["LIGHT"] * kind.is_light + ["GLASS"] * (kind.is_light and sight.is_bent)
            program = self._device.programs.get("transparency/add_layer.glsl", flags)
            self._device.fill(
                program, [self._sum(sample, name)], Inputs(sight.maps, picture_map=picture),
                blend=drawing.ADD, mask=sight.mask,
            )  # fmt: skip

    def add_backdrop(self, sample: Sample, backdrop: Backdrop, sight: Sight | None) -> None:
        device, shot, gbuffer, partial = self._device, sample.shot, backdrop.gbuffer, not sample.is_full
        mask = drawing.Mask(area=gbuffer.mask(shot.rect).area)
        shared = Inputs(
            gbuffer.inputs, sample.tree_context, tree_inputs(backdrop.world),
            blocked_map=sight.maps.blocked_map if sight else device.black,
            clear_film=shot.settings.film.transparent,
        )  # fmt: skip
        device.fill(
            device.programs.get("transparency/add_opaque.glsl", ["COUNT"]), [counts_of(device.targets, shot)],
            Inputs(shared, value=(not partial, partial, 0, 0)), blend=drawing.ADD, mask=mask,
        )  # fmt: skip
        depth = self._kept_depth(sample, backdrop) if shot.scene_has.glass else None
        for name in summed(shot):
            kind = KINDS[name]
            # Bent rays also read what earlier samples left in it.
            target = f"opaque {name}" if depth and kind.is_light else "picture"
            picture = self._shading.picture(shot, name, gbuffer, backdrop.light, target)
            shows_world = kind.background is None and not (shot.settings.film.transparent and kind.is_light)
            flags = ["LIGHT"] * kind.is_light + ["WORLD"] * (
                shows_world and shot.scene.world_visibility.camera
            )
            flags += ["RATIO"] * (name == "SHADOW_CATCHER" and backdrop.catcher_ratio is not None)
            inputs = Inputs(
                shared, picture_map=picture, catcher_map=backdrop.catcher_ratio or device.black,
                catcher=_catcher_look(shot, name), shaded_world=kind.is_light,
            )  # fmt: skip
            program = device.programs.get("transparency/add_opaque.glsl", flags, **_tree(backdrop, flags))
            device.fill(program, [self._sum(sample, name)], inputs, blend=drawing.ADD, mask=mask)
            if depth and name == "AMBIENT":
                # AO is not drawn on glass, so what shows through it has to bring its own.
                picture = self._shading.picture(shot, "OCCLUDED_AMBIENT", gbuffer, backdrop.light, "behind")
            if depth and sight and kind.is_light:
                self._add_refracted(
                    sample, name, backdrop, sight, Inputs(depth_map=depth, picture_map=picture)
                )

    def _kept_depth(self, sample: Sample, backdrop: Backdrop) -> Texture:
        settled = None if sample.is_full else backdrop.settled
        depth = self._device.targets.get("kept depth", backdrop.gbuffer.rect.size, "R32F")
        program = self._device.programs.get("transparency/keep_depth.glsl", ["PARTIAL"] * bool(settled))
        self._device.fill(
            program, [depth], Inputs(backdrop.gbuffer.maps, settled_map=settled and settled.texture)
        )
        return depth

    def _add_refracted(
        self, sample: Sample, name: str, backdrop: Backdrop, sight: Sight, behind: Inputs
    ) -> None:
        shot, gbuffer = sample.shot, backdrop.gbuffer
        flags = ["WORLD"] * (not KINDS[name].quantity and shot.scene.world_visibility.transmission)
        inputs = Inputs(
            gbuffer.inputs, backdrop.light.world, sight.maps, sample.tree_context, behind,
            tree_inputs(backdrop.world), shaded=shaded_pixels(shot), frame_offset=gbuffer.rect[:2],
            sequence=(sample.index * GOLDEN_RATIO % 1, radical_inverse(sample.index)),
            reach=2 * float(np.linalg.norm(np.ptp(shot.scene.box, axis=0))),
            film_roughness=shot.settings.film.glass_roughness if KINDS[name].background is None else -1,
        )  # fmt: skip
        program = self._device.programs.get(
            "transparency/add_refracted.glsl", flags, **_tree(backdrop, flags)
        )
        self._device.fill(
            program,
            [self._sum(sample, name)],
            inputs,
            blend=drawing.ADD,
            mask=sight.mask,
            work=_WORK_PER_BENT_RAY,
        )

    def _sum(self, sample: Sample, name: str) -> Texture:
        return sum_of(self._device.targets, sample.shot, name, not sample.is_full)


def _tree(backdrop: Backdrop, flags: list[str]) -> dict[str, str]:
    return {"tree": backdrop.world.source} if "WORLD" in flags else {}


def _catcher_look(shot: Shot, name: str) -> tuple[float, float, float]:
    """As in Cycles, the shadow leaves the picture when it has a pass of its own."""
    if not KINDS[name].is_light:
        return 1, 1, 0
    if "SHADOW_CATCHER" in shot.outputs:
        return 0, 0, 0
    return (0, 0, 1) if shot.settings.film.transparent else (0, 1, 0)
