"""What one evaluated object contributes: its looks, and the values that its instances carry."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from collections.abc import Iterator
from operator import and_, attrgetter
from typing import NamedTuple

import numpy as np
from bpy.types import Depsgraph, Object, ParticleSystemModifier, SpaceView3D, Volume

from ..data.scene import BatchKey, Grids, Medium, Mesh
from ..nodes.library import NO_MATERIAL, MaterialLibrary
from . import grids, ignored_settings
from .differences import Checks
from .geometry_cache import DRAWN_TYPES, GeometryCache
from .linking import Linking

_RAYS = attrgetter(
    "visible_camera", "visible_shadow", "visible_diffuse", "visible_glossy", "visible_transmission"
)


class ObjectEntry(NamedTuple):
    batch_keys: tuple[BatchKey, ...]
    values: tuple[float, ...]  # the colour column, then the info column
    name: str
    ignored: tuple[str, ...] = ()  # what to say of its settings that are not honoured
    medium: Medium | None = None  # without its record
    undrawn_materials: tuple[int, ...] = ()


class ObjectReader:
    """Lives for one read of the depsgraph."""

    def __init__(
        self,
        depsgraph: Depsgraph,
        space: SpaceView3D | None,
        geometry: GeometryCache,
        materials: MaterialLibrary,
        linking: Linking,
    ) -> None:
        self._view_layer = depsgraph.view_layer
        layer = depsgraph.view_layer_eval
        self._shown_types = {
            "MESH": layer.use_solid,
            "CURVES": layer.use_strand,
            "POINTCLOUD": True,
            "VOLUME": False,
        }
        self._shows_volumes = layer.use_volumes
        self._object_checks = Checks(ignored_settings.OBJECT, depsgraph)
        self.lamp_checks = Checks(ignored_settings.LAMP, depsgraph)
        self._override = layer.material_override
        self._for_render = depsgraph.mode == "RENDER"
        self._light_groups = light_group_names(depsgraph)
        self.linking = linking
        self.context = materials.context
        self._space = space
        self._geometry = geometry
        self._materials = materials

    def is_shown(self, holder: Object) -> bool:
        """Whether the viewport shows this object, or the instances that it makes."""
        return self._space is None or bool(holder.visible_in_viewport_get(self._space))

    def light_group(self, obj: Object, holder: Object) -> str:
        name = (obj.lightgroup or holder.lightgroup) if self._light_groups else ""
        return name if name in self._light_groups else ""

    def describe(
        self, obj: Object, holder: Object, show_self: bool, show_particles: bool
    ) -> ObjectEntry | None:
        """`holder` is the object in the view layer: the instancer, or else `obj` itself."""
        if not (obj.type in DRAWN_TYPES or obj.type == "VOLUME") or not self.is_shown(holder):
            return None
        if self._space is not None and "BOUNDS" in (obj.display_type, holder.display_type):
            return None
        original, held = obj.original, holder.original
        slots = [slot.material for slot in obj.material_slots] or [None]
        materials = tuple(self._materials.use(self._override or material) for material in slots)
        holdout = obj.is_holdout or held.holdout_get(view_layer=self._view_layer)
        rays, is_catcher, receives = _RAYS(obj), obj.is_shadow_catcher, _receives_occlusion(obj)
        ignored = self._object_checks.messages(obj)
        if holder is not obj:
            rays = tuple(map(and_, rays, _RAYS(holder)))
            is_catcher, receives = (
                is_catcher or holder.is_shadow_catcher,
                receives and _receives_occlusion(holder),
            )
            ignored += self._object_checks.messages(holder)
        camera_visible, shadow, diffuse, glossy, transmission = rays
        camera_visible &= holdout or not held.indirect_only_get(view_layer=self._view_layer)
        classes = self.linking.receivers.of(obj, holder), self.linking.blockers.of(obj, holder)
        switches = (
            camera_visible,
            shadow,
            diffuse,
            glossy,
            transmission,
            is_catcher,
            *classes,
            self.light_group(obj, holder),
        )
        try:
            medium = self._medium(obj, holder, materials) if show_self and camera_visible else None
        except grids.GridError as error:
            medium, ignored = None, (*ignored, f"it {error}")
        has_surface = not all(self._materials[key].is_empty for key in materials)
        meshes = self._meshes(obj, original.session_uid, materials, show_self and has_surface, show_particles)
        batch_keys = tuple(BatchKey(mesh, materials, *switches) for mesh in meshes if mesh)
        values = (*obj.color, 0.0, holder.pass_index, holdout, receives)
        return ObjectEntry(
            batch_keys,
            values,
            original.name,
            ignored if batch_keys or obj.type == "VOLUME" else (),
            medium,
            () if has_surface and obj.type != "VOLUME" else materials,
        )

    def _medium(self, obj: Object, holder: Object, materials: tuple[int, ...]) -> Medium | None:
        key = next((key for key in materials if self._materials[key].volume), None)
        key = NO_MATERIAL if obj.type == "VOLUME" and materials == (NO_MATERIAL,) else key
        if key is None or not self._shows_volumes or obj.type not in ("MESH", "VOLUME"):
            return None
        shape: Mesh | Grids | None
        owner, volume, scale = obj.original.session_uid, self._materials[key].volume, 1.0
        if obj.type == "VOLUME" or grids.smoke_domain(obj):
            shape = self._geometry.grids(
                obj, owner, frozenset(item.name for item in (volume.attributes if volume else ()))
            )
        else:
            shape = self._geometry.surface(obj, owner, self._materials.attributes(materials), len(materials))
        if isinstance(obj.data, Volume) and obj.data.render.space == "OBJECT":
            scale = 1 / max(
                float(np.linalg.norm(np.array(obj.matrix_world)[:3, :3].sum(axis=1))) / 3**0.5, 1e-20
            )
        return Medium(key, shape, np.zeros(0), scale, self.light_group(obj, holder)) if shape else None

    def _meshes(
        self, obj: Object, owner: int, materials: tuple[int, ...], show_self: bool, show_particles: bool
    ) -> Iterator[Mesh | None]:
        wanted = self._materials.attributes(materials)
        if show_self and self._shown_types[obj.type]:
            yield self._geometry.surface(obj, owner, wanted, len(materials))
        if show_particles and obj.type == "MESH" and obj.particle_systems and self._shown_types["CURVES"]:
            for modifier in obj.modifiers:
                if isinstance(modifier, ParticleSystemModifier) and self._is_drawn_hair(modifier):
                    yield self._geometry.hair(obj, modifier, owner, wanted, len(materials), self._for_render)

    def _is_drawn_hair(self, modifier: ParticleSystemModifier) -> bool:
        settings = modifier.particle_system.settings
        enabled = modifier.show_render if self._for_render else modifier.show_viewport
        return bool(enabled and settings.type == "HAIR" and settings.render_type == "PATH")


def light_group_names(depsgraph: Depsgraph) -> set[str]:
    """Only a final render has their passes."""
    return {group.name for group in depsgraph.view_layer_eval.lightgroups if depsgraph.mode == "RENDER"}


def _receives_occlusion(obj: Object) -> bool:
    # Reading the group would create it, on an object that may be a temporary copy.
    return not obj.is_property_set("alchemy_ao") or bool(obj.alchemy_ao.receive_occlusion)  # type: ignore[attr-defined]
