"""A scene as plain data: what `scene` and `nodes` produce, and all that the passes know of it."""

import zlib
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from enum import Flag, auto
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .constants import COLOR_COLUMN, RECEIVER_CLASS_BITS
from .view import Vector2, Vector3, View, enclosing_box

if TYPE_CHECKING:
    from gpu.types import GPUTexture

MOST_LINK_CLASSES = RECEIVER_CLASS_BITS


class Attribute(NamedTuple):
    """Per-vertex data that a material reads. An empty name means the mesh's default."""

    # UV, TANGENT, COLOR, NAMED or GENERATED; of a mesh, CORNER_WEIGHTS, POINTINESS, ISLAND or
    # UNDISPLACED; of hair, STRAND; of a point cloud, SPHERE or SPHERE_RANDOM
    kind: str
    name: str = ""


# Every mesh has these while the UV pass is on, or the scene is read with its motion. The last two are how far
# each vertex is from here, in the object's space, one frame before and after.
DEFAULT_UV, TO_PREVIOUS, TO_NEXT = Attribute("UV"), Attribute("TO_PREVIOUS"), Attribute("TO_NEXT")
# Of geometry that has a `velocity` attribute: in the object's units per second.
VELOCITY = Attribute("VELOCITY")


class Lobes(Flag):
    """What a shader may have, somewhere on its surface, that costs passes of its own."""

    NONE = 0
    GLASS = auto()
    TINT = auto()  # a Transparent BSDF that is not grey
    COAT = auto()
    SMOOTH = auto()  # a specular lobe under ROUGHEST_TRACED
    MIRROR = auto()  # one that is known to be a metal's
    ABSORPTION = auto()  # inside its glass
    THIN_FILM = auto()
    # The rest need the lobes map.
    TRANSLUCENT = auto()
    SUBSURFACE = auto()
    SHEEN = auto()
    ROUGH_DIFFUSE = auto()
    TOON = auto()
    HAIR = auto()
    ANISOTROPY = auto()
    COAT_NORMAL = auto()
    COAT_COLOR = auto()

    RECORDED = (
        TRANSLUCENT | SUBSURFACE | SHEEN | ROUGH_DIFFUSE | TOON | HAIR | ANISOTROPY | COAT_NORMAL | COAT_COLOR
    )

    @property
    def flags(self) -> list[str]:
        """For the programs that write or read a lobes map with these."""
        names = [str(lobe.name) for lobe in self & Lobes.RECORDED]
        is_shaped = bool(self & (Lobes.SHEEN | Lobes.ROUGH_DIFFUSE | Lobes.TOON))
        return names + ["LOBES"] * bool(names) + ["SHAPED"] * is_shaped


class Culling(Flag):
    """Who looks through a material's back faces."""

    NONE = 0
    CAMERA = auto()
    LAMPS = auto()


class Dependence(Flag):
    """What a value in a node tree changes with."""

    NONE = 0
    RAY_KIND = auto()
    RAY_DEPTH = auto()  # the bounces before it
    MESH = auto()  # the place on the mesh, alike in all instances
    PLACE = auto()  # the instance, its place in the world, or the view
    LIGHT = auto()  # through Shader to RGB


@dataclass(frozen=True, eq=False)
class ImageTexture:
    """Stands for one state of an image or table: new pixels get a new object."""

    texture: "GPUTexture"


@dataclass(frozen=True, eq=False)
class ShaderTree:
    """A material or world compiled to GLSL. Trees of one shape have the same `source`."""

    name: str
    source: str
    values: np.ndarray
    textures: tuple[ImageTexture, ...] = ()
    attributes: tuple[Attribute, ...] = ()
    opacity: float | None = 1.0  # None where it varies over the surface
    emits: bool = False
    is_uniform: bool = False
    is_prefiltered: bool = False  # all its fine detail comes from images, which one sample can filter
    image_width: int = 0
    warnings: tuple[str, ...] = ()
    fallback: "ShaderTree | None" = None
    images: frozenset[int] = frozenset()  # those that it reads, by session_uid
    lobes: Lobes = Lobes.NONE
    culling: Culling = Culling.NONE
    stages: int = 0  # its Shader to RGB nodes. The shader of each is drawn and lit first
    sends_rays: bool = False  # it has an Ambient Occlusion or Bevel node
    depends: Dependence = Dependence.NONE  # of its shaders' inputs
    opacity_depends: Dependence = Dependence.NONE  # of those that decide what light passes
    follows_frame: bool = False  # it shows a frame of a sequence or movie
    # For each AOV of the view layer that it writes, a tree whose emission is the value. Meshes have their
    # attributes too.
    aovs: Mapping[str, "ShaderTree"] = field(default_factory=dict)
    displacement: "ShaderTree | None" = None  # its emission is how far a vertex moves, in the world
    volume: "ShaderTree | None" = None  # see ``shaders/nodes/volume.glsl``
    is_empty: bool = False  # it has a volume and no surface
    has_bump: bool = False  # of that displacement, so it needs the normals as they were

    @cached_property
    def signature(self) -> tuple[Hashable, ...]:
        return self.source, self.values.tobytes(), self.textures

    def flags(self, *, interactive: bool, sees_light: bool) -> list[str]:
        """Which of its code a program needs. In the viewport, dragging Coat Weight must compile nothing."""
        return [
            *self.lobes.flags,
            *["THIN_FILM"] * (Lobes.THIN_FILM in self.lobes),
            *["NO_COAT"] * (Lobes.COAT not in self.lobes and not interactive),
            *(f"STAGE{stage}" for stage in range(self.stages * sees_light)),
        ]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles ready for upload. Ribbons and spheres are quads that the vertex shader turns to the eye."""

    shape: str  # TRIANGLES, RIBBONS or SPHERES
    positions: np.ndarray
    normals: np.ndarray  # zero for flat shading; for quads, a direction and a radius
    triangles: dict[int, np.ndarray]  # by material slot
    attributes: dict[Attribute, np.ndarray]
    box: np.ndarray
    is_flat: bool = False  # no face is smooth

    @cached_property
    def digest(self) -> tuple[Hashable, ...]:
        """Equal for equal contents, so that a mesh evaluated again is not uploaded again."""
        # Blender's tangents differ in their last digits from run to run. Their UV map stands for them.
        return self.shape, *(
            (name, len(array), 0 if getattr(name, "kind", "") == "TANGENT" else zlib.crc32(array.data))
            for name, array in self._arrays()
        )

    @property
    def bytes(self) -> int:
        return sum(array.nbytes for _, array in self._arrays())

    def _arrays(self) -> list[tuple[Hashable, np.ndarray]]:
        return [("P", self.positions), ("N", self.normals), *self.triangles.items(), *self.attributes.items()]


class BatchKey(NamedTuple):
    """What instances must share to be drawn in one call."""

    mesh: Mesh
    materials: tuple[int, ...]
    camera_visible: bool
    casts_shadow: bool
    diffuse_visible: bool = True  # to diffuse rays: it bounces light, and its emission lights others
    glossy_visible: bool = True  # in reflections
    transmission_visible: bool = True  # through glass
    is_shadow_catcher: bool = False
    # Objects of one class are treated alike by every lamp. 0 is that of objects in no linking collection.
    receiver_class: int = 0  # for light linking, up to MOST_LINK_CLASSES
    blocker_class: int = 0  # for shadow linking
    light_group: str = ""  # of its emission


class Group(NamedTuple):
    batch_key: BatchKey
    first: int
    instances: int


@dataclass(frozen=True)
class Lamp:
    kind: str  # SUN, POINT, SPOT or AREA
    position: Vector3
    axes: tuple[Vector3, Vector3, Vector3]  # unit vectors; the lamp shines down the third's negative
    intensity: Vector3  # irradiance for a sun, else radiant intensity along the axis
    radius: float = 0.0  # the tangent of half the angle, for a sun
    half_size: Vector2 = (0.0, 0.0)
    is_round: bool = True
    spread: float = 0.0  # half the opening angle of a spot or an area lamp
    blend: float = 0.0
    cone_scale: Vector2 = (1.0, 1.0)
    soft_falloff: bool = True
    casts_shadow: bool = True
    may_split: bool = True  # into parts with a shadow map each
    diffuse: bool = True
    specular: bool = True
    transmission: bool = True  # whether it shows through glass
    lights_volumes: bool = True
    # Its emission is a factor on the intensity. None where that is the same everywhere.
    tree: ShaderTree | None = field(default=None, compare=False)
    scale: Vector3 = (1.0, 1.0, 1.0)  # of its object, for the tree
    light_group: str = field(default="", compare=False)
    unlit_classes: frozenset[int] = frozenset()  # the receiver classes that it does not light, 0 too
    unblocking_classes: frozenset[int] = frozenset()  # the blocker classes that cast no shadow from it


class GridPiece(NamedTuple):
    box: np.ndarray  # in the unit cube
    values: Mapping[str, np.ndarray]  # vec4s by z, y and x. All have one size

    @property
    def size(self) -> np.ndarray:
        return np.array(next(iter(self.values.values())).shape[2::-1])


@dataclass(frozen=True, eq=False)
class Grids:
    """The voxels of a Volume object or a smoke domain."""

    to_object: np.ndarray  # from the unit cube around them
    pieces: tuple[GridPiece, ...] = ()


@dataclass(frozen=True, eq=False)
class Medium:
    """Fog, smoke or fire: what a material fills a mesh or some grids with."""

    material: int
    shape: Mesh | Grids
    record: np.ndarray  # of its instance
    density_scale: float = 1.0
    light_group: str = ""
    glows: bool = True  # whether its emission counts


class RayVisibility(NamedTuple):
    """The kinds of ray that see the world. To the others it is black."""

    camera: bool = True
    diffuse: bool = True
    glossy: bool = True
    transmission: bool = True


class Mattes(NamedTuple):
    """Cryptomatte's ids, as Cycles gives them. Each is a float to be written bit for bit."""

    column: int  # of the records: the object's id in x, and the asset's in y
    materials: dict[int, float]  # by the keys of `SceneData.materials`
    metadata: dict[str, str]  # for the render result's stamp: names and manifests of the passes that are on


class Motion(NamedTuple):
    """Where things are one frame before and after. An instance that is missing there stands still."""

    column: int  # of the records: three rows of the previous matrix from here, then three of the next
    views: dict[str, tuple[View, View]]  # the camera's whole frame before and after, by stereo eye or ""


@dataclass(frozen=True, eq=False)
class SceneData:
    """Never changed in place: a new object means that something changed."""

    groups: tuple[Group, ...]
    records: np.ndarray  # (instances, columns, 4)
    boxes: np.ndarray  # (groups, 2, 3), in world space
    materials: dict[int, ShaderTree]
    world: ShaderTree
    lamps: tuple[Lamp, ...] = ()
    warnings: tuple[str, ...] = ()
    world_visibility: RayVisibility = RayVisibility()  # noqa: RUF009  (a tuple)
    world_light_group: str = ""
    media: tuple[Medium, ...] = ()
    volumes: Mapping[int, ShaderTree] = field(default_factory=dict)  # of their materials
    mattes: Mattes | None = None  # in a final render with a Cryptomatte pass
    motion: Motion | None = None  # from `SceneSync.read_with_motion`

    @cached_property
    def box(self) -> np.ndarray:
        return enclosing_box(self.boxes) if len(self.boxes) else np.zeros((2, 3))

    @property
    def has_media(self) -> bool:
        return bool(self.media or self.world.volume)

    @property
    def has_transparency(self) -> bool:
        return any(tree.opacity != 1 for tree in self.materials.values())

    @cached_property
    def has_spheres(self) -> bool:
        return any(group.batch_key.mesh.shape == "SPHERES" for group in self.groups)

    @cached_property
    def casters(self) -> np.ndarray:
        """Which groups block light."""
        return np.array([group.batch_key.casts_shadow for group in self.groups], bool)

    @cached_property
    def caster_signature(self) -> tuple[Hashable, ...]:
        """Changes when a shadow map or voxel grid would."""
        cuts = {
            key: (tree.signature if tree.opacity is None else tree.opacity, tree.culling)
            for key, tree in self.materials.items()
        }
        groups = [group for group in self.groups if group.batch_key.casts_shadow]
        batch_keys = tuple(
            (
                g.batch_key.mesh.digest,
                g.instances,
                g.batch_key.blocker_class,
                *(cuts[key] for key in g.batch_key.materials),
            )
            for g in groups
        )
        rows = np.repeat(self.casters, [group.instances for group in self.groups]) if groups else slice(0)
        columns = None if any(tree.opacity is None for tree in self.materials.values()) else COLOR_COLUMN
        return batch_keys, zlib.crc32(np.ascontiguousarray(self.records[rows, :columns]).data)
