"""What the trees of one scene are compiled with."""

from dataclasses import dataclass, field

from ..data.scene import Attribute
from .images import ImageCache


@dataclass
class TreeContext:
    images: ImageCache = field(default_factory=ImageCache)
    frame: int = 0
    for_render: bool = True
    # Each one's place in an instance's record, by type and name.
    instance_attributes: dict[tuple[str, str], int] = field(default_factory=dict)
    images_read: set[int] = field(default_factory=set)  # by any tree so far
    aovs: dict[str, str] = field(default_factory=dict)  # the view layer's, each COLOR or VALUE
    pass_attributes: tuple[Attribute, ...] = ()  # that every mesh needs, whatever its materials read
