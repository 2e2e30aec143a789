"""The exact picture: every pixel's path starts at the camera, and runs to its end."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...data import outputs
from ...data.outputs import Output
from ...data.settings import FrameSettings
from ...data.shot import Sample, Shot
from ...data.view import Rect
from ...device.drawing import Device
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.surface_buffer import PointBuffer
from ..occlusion.shaping import calibrated_shape, effective_shape
from .limits import PathLimits
from .loop import PathLoop
from .scene import PathScene
from .sums import PathSums, Recipe, comes_from_paths, recipe_of

OCCLUSIONS = (outputs.AO, outputs.CALIBRATED_AO)


class MeanOcclusion(NamedTuple):
    occlusion_map: Texture
    calibrated_map: Texture  # the same at the default sliders


def recipes_for(wanted: Sequence[Output], settings: FrameSettings) -> dict[Output, Recipe]:
    """Of those outputs that paths make."""
    if not settings.is_exact:
        return {}
    is_shaped = any(settings.tint) or effective_shape(settings) != calibrated_shape(settings)
    return {output: recipe_of(output, is_shaped=is_shaped) for output in wanted if comes_from_paths(output)}


def left_to_the_rasteriser(wanted: Sequence[Output], recipes: dict[Output, Recipe]) -> tuple[Output, ...]:
    is_occluded = any(recipe.ambient for recipe in recipes.values())
    occlusion = OCCLUSIONS * is_occluded
    return tuple(dict.fromkeys(output for output in (*wanted, *occlusion) if output not in recipes))


class ExactLight:
    """One frame's. With shadow catchers, a second scene holds those alone."""

    def __init__(
        self, device: Device, recipes: dict[Output, Recipe], scenes: list[PathScene], rect: Rect
    ) -> None:
        self._device, self.recipes, self.scenes, self._rect = device, recipes, scenes, rect
        self._sums = [
            PathSums(device, rect.size, own, has_catchers=len(scenes) > 1)
            for own in (recipes.values(), ())[: len(scenes)]
        ]

    def add_sample(self, sample: Sample) -> None:
        for scene, sums in zip(self.scenes, self._sums, strict=True):
            own = replace(sample, shot=scene.shot)
            PathLoop(self._device, scene, own, self._rect, PathLimits.of(scene.shot)).from_camera(sums)

    def add_surfaces(self, sample: Sample, points: PointBuffer, hit_map: Texture, *, is_direct: bool) -> None:
        limits = PathLimits.of(sample.shot)
        limits = limits._replace(most_bounces=(0, 0, 0, 0)) if is_direct else limits
        PathLoop(self._device, self.scenes[0], sample, self._rect, limits).from_surfaces(
            points, hit_map, self._sums[0]
        )

    def mean(self, output: Output, samples: int, occlusion: MeanOcclusion | None) -> Texture:
        device, recipe, (sums, *bare) = self._device, self.recipes[output], self._sums
        shot, lights = self.scenes[0].shot, self.scenes[0].lights
        plain, ambient = sums.weights(recipe.plain), sums.weights(recipe.ambient)
        shown = self._rect
        occluded_from = shot.view.size[0] / 2 - shown.x if output is outputs.SPLIT else 0
        inputs = Inputs(
            occlusion or MeanOcclusion(device.black, device.black), shot.view.window(shown).uniforms,
            shot.camera_inputs, lights.world_inputs, _Maps((*sums.maps, *[device.black] * len(plain))),
            plain_weights=plain[:4], ambient_weights=ambient[:4], last_weights=(plain[4], ambient[4]),
            samples=samples, tint=shot.settings.tint,
            occluded_from=occluded_from if output.occlusion else 1e9,
            caught_map=sums.maps[-1], bare_map=bare[0].maps[-1] if bare else None,
            catcher_weights=self._catcher_weights(shot, output), shows_ratio=output is outputs.SHADOW_CATCHER,
        )  # fmt: skip
        tree = lights.world.source if bare else ""
        result = device.targets.acquire(shown.size)
        device.fill(
            device.programs.get("paths/compose.glsl", ["CATCHERS"] * len(bare), tree=tree), [result], inputs
        )
        return result

    def _catcher_weights(self, shot: Shot, output: Output) -> tuple[float, ...]:
        # As in Cycles, the shadow leaves the picture when it has a pass of its own.
        if outputs.SHADOW_CATCHER in self.recipes:
            return 0, 1, 0
        if shot.settings.film.transparent:
            return 0, 0, 1
        return output.background is None and shot.scene.world_visibility.camera, 0, 0


class _Maps(NamedTuple):
    sum_maps: tuple[Texture, ...]
