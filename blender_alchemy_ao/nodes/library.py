"""The compiled materials of one scene, by session_uid."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Callable, Container, Iterable
from dataclasses import replace

import bpy
from bpy.types import Depsgraph, Material

from ..counters import work
from ..data.scene import Attribute, Culling, Lobes, ShaderTree
from .builder import Builder
from .compiler import compile_tree
from .context import TreeContext
from .plain import default_tree, matte_tree

NO_MATERIAL = 0


class MaterialLibrary:
    def __init__(self, context: TreeContext) -> None:
        self.instance_attributes = context.instance_attributes
        self.context = context
        self._trees: dict[int, ShaderTree] = {}
        self._hair_warnings: dict[int, tuple[str, ...]] = {}

    def use(self, material: Material | None) -> int:
        key = material.original.session_uid if material else NO_MATERIAL
        if key not in self._trees:
            self._trees = self._trees | {key: self._compile(material)}
        return key

    def attributes(self, keys: Iterable[int]) -> tuple[Attribute, ...]:
        read = {attribute for key in keys for attribute in _attributes(self._trees[key])}
        read |= {item._replace(kind="UV") for item in read if item.kind == "TANGENT"}  # for `Mesh.digest`
        return tuple(sorted(read.union(self.context.pass_attributes)))

    def __getitem__(self, key: int) -> ShaderTree:
        return self._trees[key]

    def trees(self, in_use: set[int]) -> dict[int, ShaderTree]:
        """Forgets all others. The same object until a tree changes."""
        if self._trees.keys() != in_use:
            self._trees = {key: tree for key, tree in self._trees.items() if key in in_use}
        return self._trees

    def hair_warnings(self, keys: Iterable[int]) -> tuple[str, ...]:
        """What else these materials have to warn of when they are on hair."""
        return tuple(text for key in sorted(set(keys)) for text in self._hair_warnings.get(key, ()))

    def forget(self, keys: Container[int]) -> None:
        """Their next use compiles them again."""
        self._trees = {key: tree for key, tree in self._trees.items() if key not in keys}

    def refresh(self, depsgraph: Depsgraph, is_stale: Callable[[int, ShaderTree], bool]) -> bool:
        """Compile changed materials again. Returns whether meshes or instances must now supply other data."""
        stale = {key for key, tree in self._trees.items() if is_stale(key, tree)}
        if not stale:
            return False
        before, columns = self._trees, len(self.instance_attributes)
        fresh = {
            m.session_uid: self._compile(m.evaluated_get(depsgraph))
            for m in bpy.data.materials
            if m.session_uid in stale
        }
        self._trees = before | fresh
        grown = len(self.instance_attributes) != columns
        return grown or any(_needs(tree) != _needs(before[key]) for key, tree in fresh.items())

    def _compile(self, material: Material | None) -> ShaderTree:
        if material is None:
            return default_tree()
        work["trees"] += 1
        builder = Builder(f'Material "{material.name}"', self.context)
        fallback = matte_tree(material.name, material.diffuse_color[:], material.pass_index)
        tree = compile_tree(material, builder, fallback)
        self._hair_warnings[material.original.session_uid] = tuple(builder.hair_warnings)
        # Rays need both faces of glass.
        culls = self.context.culls and Lobes.GLASS not in tree.lobes
        return replace(tree, culling=_culling(material)) if culls else tree


def _culling(material: Material) -> Culling:
    camera = Culling.CAMERA if material.use_backface_culling else Culling.NONE
    return camera | Culling.LAMPS if material.use_backface_culling_shadow else camera


def _needs(tree: ShaderTree) -> object:
    return _attributes(tree), tree.is_empty, tree.volume and tree.volume.attributes


def _attributes(tree: ShaderTree) -> tuple[Attribute, ...]:
    others = (*tree.aovs.values(), *filter(None, [tree.displacement]))
    return sum((other.attributes for other in others), tree.attributes)
