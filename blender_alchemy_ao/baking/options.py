"""The options of a bake, which are those of Blender's own."""

from dataclasses import dataclass, fields
from typing import Any

from bpy.types import Scene

from ..data.bake import LIGHT_PATHS, BakeType, PassFilter
from ..errors import BakeError


@dataclass(frozen=True, kw_only=True)
class BakeOptions:
    """The fields are the keywords of ``bpy.ops.object.bake``."""

    type: str = "AO"
    pass_filter: frozenset[str] = frozenset()
    target: str = "IMAGE_TEXTURES"
    uv_layer: str = ""
    margin: int = 16
    margin_type: str = "EXTEND"
    use_clear: bool = True
    use_selected_to_active: bool = False
    max_ray_distance: float = 0
    cage_extrusion: float = 0
    use_cage: bool = False
    cage_object: str = ""
    normal_space: str = "TANGENT"
    normal_r: str = "POS_X"
    normal_g: str = "POS_Y"
    normal_b: str = "POS_Z"
    save_mode: str = "INTERNAL"
    filepath: str = ""
    width: int = 512
    height: int = 512
    use_split_materials: bool = False
    use_automatic_name: bool = False

    @property
    def kind(self) -> BakeType:
        return BakeType[self.type]

    @property
    def is_in_tangent_space(self) -> bool:
        return self.kind.is_direction and self.normal_space == "TANGENT"

    @property
    def lobes(self) -> PassFilter:
        """The pass filter, checked against the type."""
        chosen = PassFilter(sum(PassFilter[name].value for name in self.pass_filter))
        if self.kind is BakeType.SHADOW:
            return LIGHT_PATHS
        if self.kind is BakeType.DIFFUSE and not chosen & (LIGHT_PATHS | PassFilter.COLOR):
            raise BakeError("A Diffuse bake needs Direct, Indirect or Color")
        is_lit = chosen & LIGHT_PATHS and chosen & (PassFilter.DIFFUSE | PassFilter.GLOSSY)
        if self.kind is BakeType.COMBINED and not (is_lit or PassFilter.EMIT in chosen):
            raise BakeError("A Combined bake needs Emit, or else Direct or Indirect with Diffuse or Glossy")
        return chosen


def options_of(operator: Any, scene: Scene) -> BakeOptions:
    """As with Blender's operator, a keyword that is not given comes from the scene's bake settings."""
    names = [field.name for field in fields(BakeOptions)]
    # From Blender 5, the scene's `type` is that of the multiresolution bake.
    own = ("type", "uv_layer")
    values = {name: getattr(scene.render.bake, name) for name in names if name not in own}
    if operator:
        given = operator.properties.is_property_set
        values |= {name: getattr(operator, name) for name in names if name in own or given(name)}
    cage = values["cage_object"]
    values |= {
        "pass_filter": frozenset(values["pass_filter"]),
        "cage_object": getattr(cage, "name", cage) or "",
    }
    return BakeOptions(**values)
