"""All of a scene's lights, for ``shaders/lights/light.glsl``. Each part is kept until it changes."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ...data.constants import CASTS_SHADOW, LIGHTS_DIFFUSE, LIGHTS_FOG, LIGHTS_GLOSSY, LIGHTS_TRANSMISSION
from ...data.scene import Lamp, SceneData, ShaderTree
from ...data.shot import Shot
from ...data.view import Vector3
from ...device.drawing import Device
from ...device.inputs import Binding, Inputs
from ..geometry.scene_buffers import tree_inputs
from ..rays.ray_scene import RayScene
from ..world.environment import Environment, SunCap
from .emitter_hits import EmitterHits, emitter_hits
from .emitter_pieces import emissive_parts
from .emitters import Emitters, find_emitters, signature_of
from .lamp_table import LampTable, lamp_table
from .world_shares import WorldShares, world_shares


class _WorldFlags(NamedTuple):
    world_flags: int


class SceneLights(NamedTuple):
    lamps: LampTable
    emitters: Emitters | None
    emitter_hits: EmitterHits | None
    world: ShaderTree
    world_shares: WorldShares
    world_flags: int
    sun_cap: SunCap

    def seen_from(self, eye: Vector3) -> Binding:
        inputs = Inputs(
            self.lamps.inputs(eye), self.emitters and self.emitters.inputs(eye), self.emitter_hits,
            self.world_shares, _WorldFlags(self.world_flags), self.sun_cap,
        )  # fmt: skip
        return Binding(inputs, self.lamps.flags + ("EMITTERS",) * bool(self.emitters))

    @property
    def world_inputs(self) -> Inputs:
        return Inputs(tree_inputs(self.world))


class LightPass:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._emitters: tuple[Hashable, Emitters | None] = None, None
        self._hits: tuple[RayScene, Emitters, EmitterHits] | None = None
        self._world: tuple[Environment, WorldShares] | None = None

    def prepare(
        self, shot: Shot, environment: Environment, lamps: Sequence[Lamp], rays: RayScene | None
    ) -> SceneLights:
        """Without `rays`, there are no emitters."""
        scene, sees = shot.scene, shot.scene.world_visibility
        if self._world is None or self._world[0] is not environment:
            self._world = environment, world_shares(environment)
        emitters = self.emitters_of(scene, rays) if rays else None
        if not (emitters and rays):
            self._hits = None
        elif self._hits is None or self._hits[0] is not rays or self._hits[1] is not emitters:
            self._hits = rays, emitters, emitter_hits(scene, rays, emissive_parts(scene), emitters)
        lobes = LIGHTS_DIFFUSE * sees.diffuse + LIGHTS_GLOSSY * sees.glossy
        return SceneLights(
            lamp_table(self._device, shot.sample(0), lamps), emitters, self._hits and self._hits[2],
            environment.tree, self._world[1],
            lobes + LIGHTS_TRANSMISSION * sees.transmission + LIGHTS_FOG + CASTS_SHADOW, environment.sun_cap,
        )  # fmt: skip

    def emitters_of(self, scene: SceneData, rays: RayScene) -> Emitters | None:
        parts = emissive_parts(scene)
        if (key := signature_of(scene, parts)) != self._emitters[0]:
            with self._device.stopwatch.timing("Emitters"), self._device.scratch_targets():
                self._emitters = key, find_emitters(self._device, scene, parts, rays)
        return self._emitters[1]
