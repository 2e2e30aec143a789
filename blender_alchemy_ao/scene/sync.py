"""Keeps a `SceneData` in step with a depsgraph, reading again only what changed."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Hashable
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import bpy
from bpy.types import Depsgraph, Object, RenderEngine, Space, SpaceView3D, World

from ..counters import work
from ..data.bake import BakeMesh, BakeRequest
from ..data.scene import DEFAULT_UV, TO_NEXT, TO_PREVIOUS, RayVisibility, SceneData, ShaderTree
from ..nodes.color_space import luminance_weights
from ..nodes.context import TreeContext
from ..nodes.images import ImageCache
from ..nodes.library import MaterialLibrary
from ..nodes.world import StudioLight, compile_world, world_visibility
from . import bake_targets, differences, instances, mattes, volumes
from .geometry_cache import GeometryCache
from .instance_attributes import InstanceAttributes
from .linking import Linking
from .motion import Neighbours
from .objects import ObjectReader, light_group_names

# Past this, walking all instances is quicker than patching objects one by one.
_MOST_PATCHED_OBJECTS = 200
_HANDLED_BY_THEIR_USERS = (
    bpy.types.Action,
    bpy.types.Camera,
    bpy.types.NodeTree,
    bpy.types.Mesh,
    bpy.types.Key,
)


@dataclass
class _Changes:
    """Holds names and numbers only: undo frees Blender's data between calls."""

    noted: bool = False
    structure: bool = False
    world: bool = False
    frame: bool = False
    all_trees: bool = False
    images: set[int] = field(default_factory=set)
    objects: dict[int, tuple[str, str | None]] = field(default_factory=dict)
    geometry: set[int] = field(default_factory=set)
    materials: set[int] = field(default_factory=set)

    def outdate(self, tree: ShaderTree) -> bool:
        """Whether the tree's images have changed, or what all trees depend on."""
        return (
            self.all_trees or (self.frame and tree.follows_frame) or not self.images.isdisjoint(tree.images)
        )


class SceneSync:
    def __init__(self, images: ImageCache) -> None:
        self._context = TreeContext(images)
        self._painted: dict[int, Hashable] = {}
        self._geometry = GeometryCache()
        self._materials = MaterialLibrary(self._context)
        self._linking = Linking()
        self._changes = _Changes()
        self._time = 0.0
        self._instances: instances.Instances | None = None
        self._world: tuple[Hashable, ShaderTree] | None = None
        self._settings: tuple[RayVisibility, tuple[str, ...]] | None = None
        self._luminance = luminance_weights()
        self._filter: object = None
        self._objects = 0
        self._trees: dict[int, ShaderTree] = {}
        self._data: SceneData | None = None

    def note(self, depsgraph: Depsgraph) -> None:
        """Record the depsgraph's latest updates. Needs no GPU context."""
        changes = self._changes
        changes.noted = True
        for update in depsgraph.updates:
            data = update.id.original
            if isinstance(data, bpy.types.Object):
                changes.objects[data.session_uid] = data.name, data.library.filepath if data.library else None
                if update.is_updated_geometry or (data.type == "MESH" and data.particle_systems):
                    changes.geometry.add(data.session_uid)
            elif isinstance(data, bpy.types.Material):
                changes.materials.add(data.session_uid)
            elif isinstance(data, bpy.types.World):
                changes.world = True
            elif isinstance(data, bpy.types.Image):
                changes.images.add(data.session_uid)
            elif not isinstance(data, _HANDLED_BY_THEIR_USERS):
                changes.structure = True

    def read(self, depsgraph: Depsgraph, editor: Space | None = None) -> SceneData:
        """The scene as it is now: the same object as last time if nothing changed."""
        scene = depsgraph.scene_eval
        self._context.layer_owners = depsgraph.view_layer_eval, scene, scene.world
        try:
            return self._read(depsgraph, editor if isinstance(editor, SpaceView3D) else None)
        finally:
            self._context.layer_owners = ()
            self._context.scene_images.end_read()

    def _read(self, depsgraph: Depsgraph, space: SpaceView3D | None) -> SceneData:
        changes = self._changes
        self._update_context(depsgraph, changes)
        changes.images |= self._newly_painted()
        images = self._context.scene_images
        images.begin_read(
            _own_settings(depsgraph).texture_budget, self._context.for_render, bool(changes.images)
        )
        changes.structure |= self._materials.refresh(
            depsgraph, lambda key, tree: key in changes.materials or changes.outdate(tree)
        )
        changes.structure |= any(map(changes.outdate, _lamp_trees(self._instances)))
        if (shown := _viewport_filter(space)) != self._filter:
            self._filter, changes.structure = shown, True
        found = self._read_instances(depsgraph, space, changes)
        owner = _world_of(depsgraph, space)
        self._read_world(owner, changes)
        while self._forget_resized(found):
            found = self._read_instances(depsgraph, space, _Changes(structure=True))
            self._read_world(owner, _Changes())
        world = self._world[1]
        materials = self._materials.trees(found.materials)
        scene_world = owner if isinstance(owner, World) else None
        of_scene = *images.warnings, *differences.of_scene(depsgraph, scene_world)
        settings = world_visibility(scene_world), of_scene
        data = self._data
        is_same = data and found is self._instances and world is data.world and materials is self._trees
        if not (is_same and settings == self._settings):
            self._settings = visibility, ignored = settings
            lamps = found.lamps if space is None or space.shading.use_scene_lights_render else ()
            of_trees = (text for tree in (world, *materials.values()) for text in tree.warnings)
            on_hair = (
                key
                for g in found.groups
                if g.batch_key.mesh.shape == "RIBBONS"
                for key in g.batch_key.materials
            )
            notes = (*found.warnings, *of_trees, *self._materials.hair_warnings(on_hair), *ignored)
            # So that a material which is only a volume makes no scene count as transparent.
            drawn = {key for group in found.groups for key in group.batch_key.materials}
            surfaces = {key: materials[key] for key in drawn} if found.undrawn_materials else materials
            surfaces = data.materials if data and surfaces == data.materials else surfaces
            fillings = volumes.trees_of(found.media, materials)
            if world.volume:
                # As in Cycles, no light gets through an endless volume.
                visibility, lamps = (
                    RayVisibility(*[False] * 4),
                    tuple(lamp for lamp in lamps if lamp.kind != "SUN"),
                )
            group = scene_world.lightgroup if scene_world else ""
            data = SceneData(
                found.groups,
                found.records,
                found.boxes,
                surfaces,
                world,
                lamps,
                notes,
                visibility,
                group if group in light_group_names(depsgraph) else "",
                found.media,
                fillings,
            )
        self._trees = materials
        self._data, self._instances, self._changes = data, found, _Changes()
        if self._context.for_render and mattes.kinds(depsgraph.view_layer_eval):
            return mattes.added_to(data, found.entries, depsgraph)
        return data

    def read_for_bake(self, depsgraph: Depsgraph, request: BakeRequest) -> tuple[SceneData, list[BakeMesh]]:
        data = self.read(depsgraph)
        return bake_targets.read(data, self._instances.entries, depsgraph, request)

    def read_with_motion(self, engine: RenderEngine, depsgraph: Depsgraph) -> SceneData:
        """As `read`, with `motion`. This evaluates the frames on both sides, and comes back."""
        self._geometry.neighbours = neighbours = Neighbours(engine, depsgraph)
        self.note(depsgraph)
        self._changes.geometry |= neighbours.deforming
        try:
            data = self.read(depsgraph)
        finally:
            self._geometry.neighbours = None
        return neighbours.added_to(data, self._instances.entries, depsgraph)

    def _update_context(self, depsgraph: Depsgraph, changes: _Changes) -> None:
        context, scene, layer = self._context, depsgraph.scene_eval, depsgraph.view_layer_eval
        changes.frame |= scene.frame_current_final != self._time
        self._time, context.frame = scene.frame_current_final, scene.frame_current
        before = self._luminance, context.aovs, context.culls, context.pass_attributes
        context.culls = _own_settings(depsgraph).current("use_backface_culling")
        self._luminance = luminance_weights()
        context.for_render = depsgraph.mode == "RENDER"
        if context.for_render:
            context.aovs = {aov.name: aov.type for aov in layer.aovs if aov.is_valid}
            context.pass_attributes = (DEFAULT_UV,) if layer.use_pass_uv else ()
            context.pass_attributes += (TO_PREVIOUS, TO_NEXT) if self._geometry.neighbours else ()
        changes.all_trees |= before[:3] != (self._luminance, context.aovs, context.culls)
        changes.all_trees |= context.refresh_layer_properties()
        changes.structure |= changes.all_trees or before[3] != context.pass_attributes

    def _newly_painted(self) -> set[int]:
        if not self._context.images_read:
            return set()
        before, self._painted = self._painted, self._context.images.painted(self._context.images_read)
        return {key for key, _ in self._painted.items() ^ before.items()}

    def _read_instances(
        self, depsgraph: Depsgraph, space: SpaceView3D | None, changes: _Changes
    ) -> instances.Instances:
        reader = ObjectReader(depsgraph, space, self._geometry, self._materials, self._linking)
        if found := self._without_a_scan(depsgraph, reader, changes):
            return found
        work["scans"] += 1
        self._geometry.begin_scan(changes.geometry)
        attributes = InstanceAttributes(
            self._materials.instance_attributes, depsgraph.scene_eval.frame_current_final
        )
        found = instances.scan(depsgraph, reader, attributes)
        self._geometry.end_scan()
        self._objects = len(depsgraph.objects)
        return found

    def _without_a_scan(
        self, depsgraph: Depsgraph, reader: ObjectReader, changes: _Changes
    ) -> instances.Instances | None:
        """The known instances, patched if a few objects moved. None if they must all be walked again."""
        known = self._instances
        if known is None or changes.structure or changes.geometry:
            return None
        # An object that a keyframe or driver hides leaves the depsgraph without an update of its own.
        if changes.noted and len(depsgraph.objects) != self._objects:
            return None
        if changes.frame and len(depsgraph.object_instances) != known.walked:
            return None
        if not changes.objects:
            return known
        if len(changes.objects) > _MOST_PATCHED_OBJECTS or self._materials.instance_attributes:
            return None
        moved: list[Object] = [bpy.data.objects.get(key) for key in changes.objects.values()]
        return known.patched([obj.evaluated_get(depsgraph) for obj in moved], reader) if all(moved) else None

    def _read_world(self, owner: World | StudioLight | None, changes: _Changes) -> None:
        key = owner.original.session_uid if isinstance(owner, World) else owner
        if self._world is None or self._world[0] != key or changes.world or changes.outdate(self._world[1]):
            self._world = key, compile_world(owner, self._context)

    def _forget_resized(self, found: instances.Instances) -> bool:
        """Drop the trees whose images must change size, which frees them first. Returns whether any must."""
        materials = self._materials.trees(found.materials)
        trees = [*materials.values(), *_lamp_trees(found), self._world[1]]
        *outdated, is_world_outdated = self._context.scene_images.fit(trees)
        if any(outdated):
            self._materials.forget(set(compress(materials, outdated)))
        if is_world_outdated:
            self._world = None
        return is_world_outdated or any(outdated)


def _lamp_trees(found: instances.Instances | None) -> list[ShaderTree]:
    return [lamp.tree for lamp in (found.lamps if found else ()) if lamp.tree]


def _own_settings(depsgraph: Depsgraph) -> Any:
    scene: Any = depsgraph.scene_eval
    # A helper scene renders with the settings of the scene that it helps.
    return ((scene.alchemy_ao.is_helper and scene.background_set) or scene).alchemy_ao


def _world_of(depsgraph: Depsgraph, space: SpaceView3D | None) -> World | StudioLight | None:
    layer = depsgraph.view_layer_eval
    world = (layer.world_override or depsgraph.scene_eval.world) if layer.use_sky else None
    return StudioLight.chosen_in(space) or world


def _viewport_filter(space: SpaceView3D | None) -> object:
    """The viewport's own switches, which change without a depsgraph update."""
    if space is None:
        return None
    kinds = ("mesh", "curve", "surf", "meta", "font", "curves", "pointcloud", "volume", "light", "empty")
    shown = [getattr(space, f"show_object_viewport_{kind}") for kind in kinds]
    return (
        shown,
        space.local_view is not None,
        space.use_local_collections,
        space.shading.use_scene_lights_render,
    )
