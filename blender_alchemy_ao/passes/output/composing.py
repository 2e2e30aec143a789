"""Adds a sample that is more than its opaque surfaces: one with transparent layers or shadow catchers."""

from typing import NamedTuple

from ...data.scene import ShaderTree
from ...data.shot import Sample, Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.gbuffer import GBuffer
from ..geometry.scene_buffers import tree_inputs
from ..transparency.layers import Layer
from ..transparency.sight import Sight
from .kinds import KINDS
from .outputs import counts_of, sum_of, summed
from .shading import Light, Shading


class Backdrop(NamedTuple):
    """What the lines of sight end on."""

    gbuffer: GBuffer
    light: Light
    catcher_ratio: Texture | None
    world: ShaderTree
    pictures: dict[str, Texture]  # the outputs that are shaded already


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
        # Those that are shaded go first, since one may lie in the target that the others take.
        for name in sorted(summed(shot), key=lambda name: name not in backdrop.pictures):
            kind = KINDS[name]
            picture = backdrop.pictures.get(name) or self._shading.picture(
                shot, name, gbuffer, backdrop.light, "picture"
            )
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
