"""Adds a sample that is more than its opaque surfaces: one with transparent layers or shadow catchers."""

from typing import NamedTuple

from ...data import outputs
from ...data.outputs import Output
from ...data.scene import ShaderTree
from ...data.shot import Sample, Shot
from ...device import drawing
from ...device.inputs import Inputs
from ...device.textures import Texture
from ..geometry.convergence import Converged
from ..geometry.scene_buffers import tree_inputs
from ..geometry.surface_buffer import GBuffer, TracedImage
from ..shading.shading import Light, shade
from ..transparency.layers import Layer
from ..transparency.ray_state import Glazing, RayState
from .sums import Sums, one_count


class OpaqueScene(NamedTuple):
    """What lies behind the transparent layers."""

    gbuffer: GBuffer
    light: Light
    catcher_ratio: Texture | None
    world: ShaderTree
    pictures: dict[Output, Texture]  # the outputs that are shaded already
    converged: Converged | None  # for a partial sample


def add_layer(
    device: drawing.Device,
    sums: Sums,
    sample: Sample,
    layer: Layer,
    light: Light,
    refracted: dict[Output, TracedImage],
    fog: Inputs | None,
) -> None:
    mask = layer.surfaces.mask(sample.shot.areas.shown)
    for output in sums.outputs:
        picture = shade(device, sample.shot, output, layer.surfaces, light)
        flags = (
            ["LIGHT"] * output.is_light
            + ["REFRACTED"] * (output in refracted)
            + ["FOG_LIGHT"] * bool(fog and output.shows_fog)
        )
        device.fill(
            device.programs.get("transparency/add_layer.glsl", flags),
            [sums.of(output, is_full=sample.is_full)],
            Inputs(fog, layer.surfaces.inputs, layer.rays.maps, refracted.get(output), picture_map=picture),
            blend=drawing.ADD, mask=mask,
        )  # fmt: skip


def add_opaque_scene(
    device: drawing.Device,
    sums: Sums,
    sample: Sample,
    scene: OpaqueScene,
    rays: RayState | None,
    glazing: Glazing,
) -> None:
    shot, gbuffer = sample.shot, scene.gbuffer
    mask, clear_film = drawing.Mask(area=gbuffer.area(shot.areas.shown)), shot.settings.film.transparent
    shared = Inputs(
        gbuffer.inputs, sample.camera_inputs, tree_inputs(scene.world), glazing.binding.inputs,
        blocked_map=rays.maps.blocked_map if rays else device.black, clear_film=clear_film,
        converged_map=scene.converged.texture if scene.converged else device.black,
    )  # fmt: skip
    program = device.programs.get("transparency/add_opaque.glsl", ["COUNT", *glazing.binding.flags])
    device.fill(program, [sums.counts], Inputs(shared, value=one_count(sample)), blend=drawing.ADD, mask=mask)
    for output in sums.outputs:
        picture = scene.pictures.get(output) or shade(device, shot, output, gbuffer, scene.light)
        shows_world = output.background is None and not (clear_film and output.is_light)
        # An even share of the world is left to the background.
        shows_world &= shot.scene.world_visibility.camera and (
            shot.scene_has.tints or bool(scene.catcher_ratio or glazing.fog)
        )
        flags = ["LIGHT"] * output.is_light + ["WORLD"] * shows_world
        flags += [*glazing.binding.flags, *["FOG_LIGHT"] * bool(glazing.fog and output.shows_fog)]
        flags += ["RATIO"] * (output is outputs.SHADOW_CATCHER and scene.catcher_ratio is not None)
        inputs = Inputs(
            shared, picture_map=picture, catcher_map=scene.catcher_ratio or device.black,
            catcher=_catcher_weights(shot, output), shaded_world=output.is_light,
            background=output.background or 0,
        )  # fmt: skip
        tree = scene.world.source if shows_world else ""
        program = device.programs.get("transparency/add_opaque.glsl", flags, tree=tree)
        target = sums.of(output, is_full=sample.is_full)
        device.fill(program, [target], inputs, blend=drawing.ADD, mask=mask)
        if rays and shot.scene_has.glass and output.is_light and not glazing.refracts:
            if output.through_glass is not output:
                picture = shade(device, shot, output.through_glass, gbuffer, scene.light)
            _add_behind_glass(device, sample, scene, rays, output, picture, target)


def _add_behind_glass(
    device: drawing.Device, sample: Sample, scene: OpaqueScene, rays: RayState, output: Output,
    picture: Texture, target: Texture,
) -> None:  # fmt: skip
    shows_world = output.shows_world_through_glass and sample.shot.scene.world_visibility.transmission
    program = device.programs.get(
        "transparency/add_behind_glass.glsl",
        ["WORLD"] * shows_world,
        tree=scene.world.source if shows_world else "",
    )
    inputs = Inputs(
        scene.gbuffer.inputs, sample.camera_inputs, tree_inputs(scene.world), rays.maps, picture_map=picture,
        catcher_map=scene.catcher_ratio or device.black, backdrop=sample.shot.settings.film.glass_backdrop,
    )  # fmt: skip
    mask = rays.mask._replace(area=scene.gbuffer.area(sample.shot.areas.shown))
    device.fill(program, [target], inputs, blend=drawing.ADD, mask=mask)


def _catcher_weights(shot: Shot, output: Output) -> tuple[float, float, float]:
    """Whether a catcher shows as a surface; and else its alpha: even, and per unit of shadow."""
    if not output.is_light:
        return 1, 1, 0
    # As in Cycles, the shadow leaves the picture when it has a pass of its own.
    if outputs.SHADOW_CATCHER in shot.outputs:
        return 0, 0, 0
    return (0, 0, 1) if shot.settings.film.transparent else (0, 1, 0)
