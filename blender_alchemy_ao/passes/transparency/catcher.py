"""Shadow catchers: their light in the whole scene, over their light in a scene of the catchers alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...data import outputs
from ...data.outputs import Output
from ...data.scene import SceneData
from ...data.shot import Sample, Shot
from ...device.drawing import Device, Mask
from ...device.inputs import Inputs
from ...device.textures import DEPTH, Texture
from ..geometry.surface_buffer import GBuffer
from ..lights.lights import LightPass
from ..shading.illumination import Effort
from ..shading.shading import Light, shade
from ..shading.sources import SourcePass
from ..specular.specular import SpecularPass, SpecularSources, ViewEstimates
from ..world.environment import Environment

_PICTURES = (outputs.FINAL, outputs.SPLIT, outputs.NO_AO)
_FLATNESS = 1e-5  # of a box: its least side over its greatest


class Catchers(NamedTuple):
    """The frame as it would be with the catchers alone."""

    shot: Shot
    sources: SpecularSources
    lights: LightPass


class Caught(NamedTuple):
    ratio: Texture
    pictures: dict[Output, Texture]  # the outputs that are shaded by now


class CatcherPass:
    def __init__(self, device: Device, interactive: bool) -> None:
        self._device = device
        self._interactive = interactive
        self._bare: SourcePass | None = None
        self._scenes: tuple[SceneData, SceneData] | None = None  # the whole, and its catchers

    @property
    def bytes(self) -> int:
        return self._bare.bytes if self._bare else 0

    def prepare(self, shot: Shot, environment: Environment, *, may_be_stale: bool = False) -> Catchers | None:
        if not shot.scene_has.catchers:
            self._bare = self._scenes = None
            return None
        self._bare = self._bare or SourcePass(self._device, self._interactive)
        if self._scenes is None or self._scenes[0] is not shot.scene:
            self._scenes = shot.scene, _catchers_of(shot.scene)
        scene = self._scenes[1]
        bare = replace(shot, scene=scene, settings=self._bare.affordable(scene, shot.settings))
        sources = self._bare.prepare(
            bare, environment, blocks_ambient=bool(bare.scene.casters.any()), may_be_stale=may_be_stale
        )
        return Catchers(bare, SpecularPass(self._device).prepare(bare, sources), self._bare.lights)

    def catch(
        self, sample: Sample, gbuffer: GBuffer, light: Light, catchers: Catchers, kept: ViewEstimates
    ) -> Caught:
        device, shot = self._device, sample.shot
        output = next((output for output in _PICTURES if output in shot.outputs), outputs.FINAL)
        alone = replace(gbuffer, is_whole=False)
        # AO and the probes look at a pixel's neighbours. Without them, the other surfaces need no light.
        if not (catchers.sources.light.occlusion or catchers.sources.light.indirect):
            alone = replace(alone, drawn=self._mask(gbuffer))
        effort = Effort.of(shot.settings, steadied=shot.settings.use_temporal)
        bare_light = SpecularPass(device).light(
            replace(sample, shot=catchers.shot), alone, catchers.sources, kept, effort
        )
        with device.stopwatch.timing("Lighting"):
            picture = shade(device, shot, output, gbuffer, light)
            inputs = Inputs(
                gbuffer.inputs,
                picture_map=picture,
                bare_picture_map=shade(device, shot, output, alone, bare_light),
            )
            ratio = device.targets.acquire(gbuffer.rect.size)
            program = device.programs.get("transparency/catcher.glsl")
            device.fill(program, [ratio], inputs, mask=gbuffer.mask(shot.areas.shown))
        return Caught(ratio, {output: picture})

    def _mask(self, gbuffer: GBuffer) -> Texture:
        depth = self._device.targets.acquire(gbuffer.rect.size, DEPTH)
        program = self._device.programs.get("transparency/catcher_mask.glsl")
        self._device.fill_depth(program, [], Mask(depth), Inputs(gbuffer.maps))
        return depth


def _catchers_of(scene: SceneData) -> SceneData:
    kept = np.array([group.batch_key.is_shadow_catcher for group in scene.groups])
    groups = [group for group in scene.groups if group.batch_key.is_shadow_catcher]
    records = np.concatenate([scene.records[g.first : g.first + g.instances] for g in groups])
    starts = np.cumsum([0, *(group.instances for group in groups)]).tolist()
    # The usual catcher is one flat sheet, which cannot shade itself and needs no maps.
    sides = np.ptp(groups[0].batch_key.mesh.box, axis=0)
    flat = len(records) == 1 and sides.min() <= _FLATNESS * sides.max()
    groups = [
        group._replace(
            first=first,
            batch_key=group.batch_key._replace(casts_shadow=group.batch_key.casts_shadow and not flat),
        )
        for group, first in zip(groups, starts, strict=False)
    ]
    return replace(scene, groups=tuple(groups), records=records, boxes=scene.boxes[kept])
