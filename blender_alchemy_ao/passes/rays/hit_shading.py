"""Fills a surface buffer from ray hits, with a draw for each material that was hit (Burns and Hunt 2013)."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...counters import work
from ...data.constants import ITEM_ROW_BITS
from ...data.scene import Attribute, Lobes, ShaderTree
from ...device import drawing, textures
from ...device.inputs import Binding, Inputs
from ...device.textures import Texture
from ...errors import ShaderError
from ..geometry.scene_buffers import tree_inputs
from ..geometry.scene_drawing import Geometry
from ..geometry.surface_buffer import Stages, SurfaceMaps
from .mesh_trees import primitive_vertices
from .parts import HitShader

_WORK_PER_HIT = 96


class PathMaps(NamedTuple):
    """Each pixel's ray. ``shaders/rays/path.glsl`` has the layout."""

    ray_map: Texture
    path_map: Texture

    @classmethod
    def acquire(cls, device: drawing.Device, size: tuple[int, int]) -> "PathMaps":
        return cls(*(device.targets.acquire(size, "RGBA32UI") for _ in cls._fields))


class HitSurfaces(NamedTuple):
    """The outputs of ``shaders/rays/shade_hit.glsl``."""

    maps: SurfaceMaps
    transmittance_map: Texture
    point_map: Texture

    @classmethod
    def acquire(cls, device: drawing.Device, size: tuple[int, int], lobes: Lobes) -> "HitSurfaces":
        layouts = ("R32F", "RGBA32UI", "RGBA32UI", "RGBA32F", "RGBA32UI", "RGBA32F")
        *maps, transmittance, points = (device.targets.acquire(size, layout) for layout in layouts)
        every: list[Texture] = [*maps, device.targets.acquire(size) if lobes else device.black]
        drawing.wipe([every[0], every[-1]] if lobes else every[:1])
        return cls(SurfaceMaps(*every), transmittance, points)


class HitShading:
    def __init__(self, device: drawing.Device, geometry: Geometry) -> None:
        self.device = device
        self.geometry = geometry
        self._attributes: dict[Hashable, Texture] = {}
        self._refused: set[str] = set()

    @property
    def bytes(self) -> int:
        return sum(16 * texture.width * texture.height for texture in self._attributes.values())

    @property
    def warnings(self) -> list[str]:
        return [
            f'Material "{tree.name}" does not compile for rays: mirrors and glass show its viewport colour'
            for tree in self.geometry.scene.materials.values()
            if tree.source in self._refused
        ]

    def keep_only(self, shaders: Iterable[HitShader]) -> None:
        materials = self.geometry.scene.materials
        keys = {_key(shader, materials[shader.material].attributes) for shader in shaders}
        self._attributes = {key: texture for key, texture in self._attributes.items() if key in keys}

    def draw(
        self,
        number: int,
        shader: HitShader,
        given: Binding,
        paths: Binding,
        target: HitSurfaces,
        mask: drawing.Mask,
        stages: Stages | None = None,
    ) -> None:
        """`given` has the ray query's trees, the hits, and the camera."""
        tree = self.geometry.scene.materials[shader.material]
        if tree.fallback and tree.source in self._refused:
            tree = tree.fallback
        flags = ["RAY_HITS", *given.flags, *paths.flags, shader.shape, *self._flags(tree, bool(stages))]
        # Shader to RGB must see a whole mix.
        flags += ["ONE_SHADER"] * bool(paths.flags and not tree.stages)
        try:
            program = self.device.programs.get(
                "rays/shade_hit.glsl", flags, "lib/leveled.vert.glsl",
                tree=tree.source, attributes=_attribute_loads(len(tree.attributes)),
            )  # fmt: skip
        except ShaderError:
            if tree.fallback is None:
                raise
            self._refused.add(tree.source)
            return self.draw(number, shader, given, paths, target, mask, stages)
        work["hit_draws"] += 1
        inputs = Inputs(
            given.inputs, paths.inputs, self.geometry.instances, tree_inputs(tree), stages, shader=number + 1,
            level=mask.level or 0, attribute_map=self._attribute_map(shader, tree.attributes),
        )  # fmt: skip
        depth, *maps, lobes = target.maps
        is_recorded = bool(tree.lobes & Lobes.RECORDED)
        if is_recorded:
            width = self.device.programs.get(
                "rays/hit_width.glsl", ["WIDTH_ONLY", *paths.flags], "lib/leveled.vert.glsl"
            )
            self.device.fill(width, [depth], Inputs(paths.inputs, level=mask.level or 0), mask=mask)
        colors = [lobes if is_recorded else depth, *maps, target.transmittance_map, target.point_map]
        return self.device.fill(program, colors, inputs, mask=mask, work=_WORK_PER_HIT)

    def _flags(self, tree: ShaderTree, sees_light: bool) -> list[str]:
        interactive = self.geometry.interactive  # dragging a value must compile nothing
        return ["OPAQUE"] * (tree.opacity == 1 and not interactive) + tree.flags(
            interactive=interactive, sees_light=sees_light
        )

    def _attribute_map(self, shader: HitShader, attributes: Sequence[Attribute]) -> Texture:
        """For each primitive, each attribute at its three vertices."""
        if not attributes:
            return self.device.black
        if (key := _key(shader, attributes)) not in self._attributes:
            values = [
                np.stack(
                    [
                        mesh.attributes[item].take(primitive_vertices(mesh, slot), axis=0)
                        for item in attributes
                    ],
                    axis=1,
                )
                for mesh, slot, _ in shader.uses
            ]
            self._attributes[key] = textures.from_list(np.concatenate(values).reshape(-1, 4), ITEM_ROW_BITS)
        return self._attributes[key]


def _key(shader: HitShader, attributes: Sequence[Attribute]) -> Hashable:
    return tuple(attributes), tuple((use.mesh.digest, use.slot) for use in shader.uses)


def _attribute_loads(count: int) -> str:
    declarations = "".join(f"vec4 attribute{i};\n" for i in range(count))
    loads = "".join(
        f"  attribute{i} = interpolated({count} * primitive + {i}, weights);\n" for i in range(count)
    )
    return f"{declarations}void load_attributes(int primitive, vec3 weights) {{\n{loads}}}"
