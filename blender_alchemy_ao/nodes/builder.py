"""Collects one tree's GLSL and data. Only numbered names enter the source: nothing that a user typed."""

from collections.abc import Sequence

import numpy as np
from mathutils import Color, Euler, Matrix, Vector

from ..data.constants import FIXED_COLUMNS, TABLE_STEPS
from ..data.scene import Attribute, Dependence, ImageTexture, Lobes, ShaderTree
from .color_space import luminance_weights
from .context import TreeContext
from .dependence import Dependences
from .values import FLOAT, GLSL_TYPES, Spread, Value

Numbers = Sequence[float] | np.ndarray | Color | Euler | Vector
TABLE_WIDTH = TABLE_STEPS + 1
_MOST_VALUE_ROWS = 1024  # the smallest uniform buffer that a GPU may have
_MOST_ATTRIBUTES = 12
# On a lamp, these attributes are the UV that ``shaders/lamps/tree.glsl`` finds.
_LAMP_UV = ("CORNER_WEIGHTS", "UV")


class TreeTooLargeError(Exception):
    """The tree needs more of something than one program can have."""


class Builder:
    def __init__(self, subject: str, context: TreeContext | None = None, is_world: bool = False) -> None:
        self.subject = subject  # as warnings name it
        self.context = context or TreeContext()
        self.images = self.context.images
        self.is_world = is_world
        self.is_distant = is_world  # the world or a sun, whose light does not fall off
        self.images_read: set[int] = set()
        self.follows_frame = False
        self.is_lamp = False
        self.is_volume = False
        self.moves_vertices = False
        self.corrects_bumps = False  # a bent normal never reflects into its surface
        self.stages = 0  # see `ShaderTree`
        self.staged_lobes = Lobes.NONE  # of their shaders
        self.surface_spread: Spread | None = None  # of the normal that the Displacement gives
        self.is_even = True  # as all its nodes are
        self.image_width = 0
        self.warnings: dict[str, None] = {}
        self.hair_warnings: dict[str, None] = {}
        self._includes = {"nodes/surface.glsl": None}
        self.statements: list[str] = []
        self._dependences = Dependences()
        self._rows: list[list[float]] = [[0.0] * 4]  # pass index, the dither's seed, two luminance weights
        self._scalars: list[float] = []
        self._scalar_row = 0
        self._textures: dict[ImageTexture, int] = {}
        self._attributes: dict[Attribute, int] = {}
        self._table: list[np.ndarray] = []

    def warn(self, message: str, only_on_hair: bool = False) -> None:
        (self.hair_warnings if only_on_hair else self.warnings)[f"{self.subject}: {message}"] = None

    def adopt(self, other: "Builder") -> None:
        """Answers for the warnings and images of another tree of the same material."""
        self.warnings |= other.warnings
        self.hair_warnings |= other.hair_warnings
        self.images_read |= other.images_read
        self.follows_frame |= other.follows_frame

    def include(self, name: str) -> None:
        self._includes[f"nodes/{name}.glsl"] = None

    def includes(self, name: str) -> bool:
        return f"nodes/{name}.glsl" in self._includes

    def statement(self, code: str) -> None:
        self._dependences.note(code)
        self.statements.append(code)

    def dependence(self, code: str) -> Dependence:
        return self._dependences.of(code)

    @property
    def next_name(self) -> str:
        return f"v{len(self.statements)}"

    def let(self, glsl_type: str, code: str) -> str:
        name = self.next_name
        self.statement(f"{GLSL_TYPES.get(glsl_type, glsl_type)} {name} = {code}")
        return name

    def data(self, kind: str, numbers: "float | Numbers") -> Value:
        """A value that the program reads from its buffer."""
        constant = np.zeros(3)
        given = np.array(numbers, float)
        if kind == FLOAT:
            constant[:] = given
            if len(self._scalars) in (0, 4):
                self._scalars, self._scalar_row = [], len(self._rows)
                self._rows.append(self._scalars)
            self._scalars.append(float(given))
            return Value(kind, f"node_values[{self._scalar_row}].{'xyzw'[len(self._scalars) - 1]}", constant)
        parts = given[:3]
        constant[: len(parts)] = parts
        return Value(kind, f"{self.row(constant)}.xyz", constant)

    def row(self, numbers: Numbers) -> str:
        self._rows.append(np.array(numbers, float).tolist())
        return f"node_values[{len(self._rows) - 1}]"

    def affine(self, matrix: Matrix, point: str) -> str:
        self.include("vector")
        return f"transformed({', '.join(self.row(row) for row in np.array(matrix)[:3])}, {point})"

    def texture(self, image: ImageTexture) -> str:
        return f"node_texture{self._textures.setdefault(image, len(self._textures))}"

    def table_row(self, entries: np.ndarray) -> str:
        """Adds `TABLE_WIDTH` vec4s, and returns the arguments that the table functions take."""
        self.include("table")
        self._table.append(entries)
        return f"NODE_TABLE, {len(self._table) - 1}"

    def table_list(self, entries: np.ndarray) -> str:
        """As `table_row`, for any number of vec4s."""
        rows = np.pad(entries, ((0, -len(entries) % TABLE_WIDTH), (0, 0))).reshape(-1, TABLE_WIDTH, 4)
        first, *_ = (self.table_row(row) for row in rows)
        return first

    def attribute(self, kind: str, name: str = "") -> str:
        if self.is_world:
            return "lamp_uv" if self.is_lamp and kind in _LAMP_UV else "vec4(0.0)"
        return f"attribute{self._attributes.setdefault(Attribute(kind, name), len(self._attributes))}"

    def instance_attribute(self, kind: str, name: str) -> str:
        if self.is_world:
            return "vec4(0.0)"
        columns = self.context.instance_attributes
        column = FIXED_COLUMNS + columns.setdefault((kind, name), len(columns))
        return f"object_column(int({self.data(FLOAT, column)}))"

    def finish(
        self,
        name: str,
        surface: Value,
        pass_index: int = 0,
        seed: float = 0.0,
        fallback: ShaderTree | None = None,
    ) -> ShaderTree:
        header = (
            [f"#define NODE_TABLE {self.texture(self.images.table(np.array(self._table)))}"]
            if self._table
            else []
        )
        self.context.images_read |= self.images_read
        self._check_limits()
        self._rows[0] = [pass_index, seed, *luminance_weights()[:2]]
        values = np.zeros((len(self._rows), 4), np.float32)
        for row, numbers in zip(values, self._rows, strict=True):
            row[: len(numbers)] = np.clip(np.nan_to_num(numbers), -3e38, 3e38)
        body = "\n".join(f"  {code};" for code in (*self.statements, f"return {surface}"))
        source = "\n".join(
            [
                *header,
                f"layout(std140) uniform vec4 node_values[{len(values)}];",
                *(f"uniform sampler2D node_texture{index};" for index in range(len(self._textures))),
                *(f'#include "{file}"' for file in self._includes),
                f"Surface node_tree(ShadingPoint point) {{\n{body}\n}}",
            ]
        )
        # Every pass and sample must see the same alpha, or they would disagree on what is a layer.
        is_prefiltered = self.is_even and self.includes("image") and surface.transparency is not None
        # A builder lasts until the garbage collector runs, and must not keep images alive for that long.
        textures, self._textures = tuple(self._textures), {}
        return ShaderTree(
            name, source, values, textures, tuple(self._attributes),
            opacity=None if surface.transparency is None else 1 - min(max(surface.transparency, 0), 1),
            emits=surface.emits, image_width=self.image_width,
            is_uniform=self.dependence(body) in Dependence.RAY_KIND | Dependence.RAY_DEPTH,
            warnings=tuple(self.warnings), images=frozenset(self.images_read),
            lobes=surface.lobes | self.staged_lobes, stages=self.stages, is_prefiltered=is_prefiltered,
            sends_rays=self.includes("occlusion") or self.includes("bevel"),
            depends=surface.depends,
            opacity_depends=surface.opacity_depends,
            follows_frame=self.follows_frame, fallback=fallback,
        )  # fmt: skip

    def _check_limits(self) -> None:
        needs = [
            ("values", len(self._rows), _MOST_VALUE_ROWS),
            ("attributes", len(self._attributes), _MOST_ATTRIBUTES),
            (
                "textures",
                len(self._textures) + self.stages,
                self.images.most_textures() if self._textures else self.stages,
            ),
        ]
        for what, needed, most in needs:
            if needed > most:
                raise TreeTooLargeError(f"needs {needed} {what}, and the limit is {most}")
