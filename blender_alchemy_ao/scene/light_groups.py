"""A scene in which only the lamps, emitters and world of one light group shine."""

from collections.abc import Container
from dataclasses import replace

from ..data.outputs import LightGroup
from ..data.scene import Group, SceneData, ShaderTree
from ..nodes.plain import glowing_tree, without_emission


def shining(scene: SceneData) -> set[str]:
    """The groups that may have light."""
    emitters = (key for key, *_ in scene.groups if any(_emits(scene.materials[m]) for m in key.materials))
    return {
        scene.world_light_group,
        *(lamp.light_group for lamp in scene.lamps),
        *(emitter.light_group for emitter in emitters),
        *(medium.light_group for medium in scene.media),
    }


def alone(scene: SceneData, group: LightGroup) -> SceneData:
    # The keys of materials are never negative.
    unlit = {-key: without_emission(tree) for key, tree in scene.materials.items() if _emits(tree)}
    groups = tuple(
        item if item.batch_key.light_group == group.name else _dark(item, unlit) for item in scene.groups
    )
    used = {key for item in groups for key in item.batch_key.materials}
    materials = {key: tree for key, tree in (scene.materials | unlit).items() if key in used}
    return replace(
        scene, groups=groups if unlit else scene.groups, materials=materials if unlit else scene.materials,
        lamps=tuple(lamp for lamp in scene.lamps if lamp.light_group == group.name),
        world=scene.world if scene.world_light_group == group.name else _dark_world(scene.world),
        media=tuple(m if m.light_group == group.name else replace(m, glows=False) for m in scene.media),
    )  # fmt: skip


def _emits(tree: ShaderTree) -> bool:
    return tree.emits and not tree.stages


def _dark_world(world: ShaderTree) -> ShaderTree:
    return replace(glowing_tree("", (0, 0, 0)), volume=world.volume and without_emission(world.volume))


def _dark(group: Group, unlit: Container[int]) -> Group:
    keys = tuple(-key if -key in unlit else key for key in group.batch_key.materials)
    return group._replace(batch_key=group.batch_key._replace(materials=keys))
