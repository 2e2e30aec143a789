"""What the trees of one scene are compiled with."""

from dataclasses import dataclass, field

from bpy.types import ID, ViewLayer

from ..data.scene import Attribute
from .image_budget import SceneImages
from .images import ImageCache
from .properties import Vector4, first_property


@dataclass
class TreeContext:
    images: ImageCache = field(default_factory=ImageCache)
    frame: int = 0
    for_render: bool = True
    # Each one's place in an instance's record, by type and name.
    instance_attributes: dict[tuple[str, str], int] = field(default_factory=dict)
    images_read: set[int] = field(default_factory=set)  # by any tree so far
    culls: bool = False  # whether materials' Backface Culling counts
    aovs: dict[str, str] = field(default_factory=dict)  # the view layer's, each COLOR or VALUE
    pass_attributes: tuple[Attribute, ...] = ()  # that every mesh needs, whatever its materials read
    layer_properties: dict[str, Vector4] = field(default_factory=dict)  # those that trees have read
    layer_owners: tuple[ID | ViewLayer | None, ...] = ()  # where they are looked for. Set only during a read.

    def __post_init__(self) -> None:
        self.scene_images = SceneImages(self.images)

    def layer_property(self, name: str) -> Vector4:
        return self.layer_properties.setdefault(name, first_property(self.layer_owners, name))

    def refresh_layer_properties(self) -> bool:
        """Returns whether any has changed."""
        before = self.layer_properties
        self.layer_properties = {name: first_property(self.layer_owners, name) for name in before}
        return self.layer_properties != before
