"""What a bake is to make, and where each result goes."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, groupby
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Context, Image, Material, Object

from ..data.bake import BakeMesh, BakeRequest, BakeTarget, Canvas, Place, Projection
from ..errors import BakeError
from ..nodes.image_files import FIRST_TILE
from ..studio.handles import mesh_of
from . import attribute_writing, encoding, file_writing, image_writing, selection
from .active_images import active_image
from .encoding import BakedImages
from .file_writing import FileFormat
from .options import BakeOptions

_TARGET_NODE = f"active{' and selected' * (bpy.app.version >= (5, 0, 0))} Image Texture"


class Plan(ABC):
    """Nothing of the user's changes before `finish`, or else `abandon` puts it back."""

    request: BakeRequest
    warnings: list[str]

    @abstractmethod
    def store(self, number: int, place: Place, values: np.ndarray) -> None:
        """A `Store`. It may run on another thread, and so must not touch Blender's data."""

    @abstractmethod
    def finish(self, meshes: Sequence[BakeMesh]) -> None: ...

    def abandon(self) -> None:  # noqa: B027  (most have nothing to take back)
        pass


class CanvasPlan(Plan):
    baked: BakedImages

    def store(self, number: int, place: Place, values: np.ndarray) -> None:
        self.baked.store(number, place, values)

    def take(self, number: int, name: str, meshes: Sequence[BakeMesh]) -> np.ndarray | None:
        self.warnings += self.baked.warnings(number, name, meshes)
        return self.baked.take(number, meshes)

    def take_whole(self, number: int, name: str, meshes: Sequence[BakeMesh]) -> dict[int, np.ndarray]:
        """As the one tile of an image that is written even if it is empty."""
        if (colors := self.take(number, name, meshes)) is None:
            self.warnings.append(_nothing_baked(name))
            colors = self.baked.blank(number)
        return {FIRST_TILE: colors}


def plan_for(context: Context, options: BakeOptions) -> Plan:
    objects, projection = selection.targets_of(context, options)
    if options.target == "VERTEX_COLORS":
        return AttributePlan(objects, options, projection)
    if options.save_mode == "EXTERNAL":
        settings = file_writing.settings_of(context.scene.render.bake.image_settings)
        return FilePlan(objects, options, projection, settings)
    return ImagePlan(objects, options, projection)


def request_for(
    options: BakeOptions,
    targets: Sequence[BakeTarget],
    canvases: Sequence[Canvas],
    projection: Projection | None,
) -> BakeRequest:
    return BakeRequest(
        kind=options.kind, pass_filter=options.lobes, needs_tangents=options.is_in_tangent_space,
        targets=tuple(targets), canvases=tuple(canvases), projection=projection,
    )  # fmt: skip


def target_of(obj: Object, uv_layer: str, images: Sequence[int] = ()) -> BakeTarget:
    return BakeTarget(obj.session_uid, obj.name, uv_layer, tuple(images))


def materials_of(obj: Object) -> list[Material | None]:
    return [slot.material for slot in obj.material_slots] or [None]


class ImagePlan(CanvasPlan):
    """To the active Image Texture node of each material."""

    def __init__(
        self, objects: Sequence[Object], options: BakeOptions, projection: Projection | None
    ) -> None:
        self._options, self.warnings, targets = options, [], []
        numbers: dict[Image, int] = {}
        for obj in objects:
            images = list(map(active_image, materials_of(obj)))
            if not any(images):
                raise BakeError(
                    f'Object "{obj.name}" has no material with an {_TARGET_NODE} that holds an image'
                )
            self.warnings += [
                f'Material "{material.name}" has no {_TARGET_NODE}, and is left out'
                for material, image in zip(materials_of(obj), images, strict=True)
                if material and not image
            ]
            slots = [numbers.setdefault(image, len(numbers)) if image else -1 for image in images]
            targets.append(target_of(obj, options.uv_layer, slots))
        self._images = list(numbers)
        canvases = [
            Canvas(number, size, ((tile - FIRST_TILE) % 10, (tile - FIRST_TILE) // 10))
            for image, number in numbers.items()
            for tile, size in image_writing.tile_sizes(image).items()
        ]
        storages = [image_writing.storage_of(image, encoding.is_data(options.kind)) for image in self._images]
        self.baked = BakedImages(canvases, storages, options)
        self.request = request_for(options, targets, canvases, projection)

    def finish(self, meshes: Sequence[BakeMesh]) -> None:
        clear_to = encoding.cleared_color(self._options) if self._options.use_clear else None
        for index, canvases in groupby(enumerate(self.request.canvases), key=lambda item: item[1].image):
            image = self._images[index]
            tiles = {
                FIRST_TILE + canvas.corner[0] + 10 * canvas.corner[1]: colors
                for number, canvas in canvases
                if (colors := self.take(number, image.name, meshes)) is not None
            }
            if tiles:
                image_writing.write(image, tiles, clear_to)
            else:
                self.warnings.append(_nothing_baked(image.name))


def _nothing_baked(name: str) -> str:
    return f'Nothing was baked to "{name}": no face lies within its UV square, or no ray met a source'


class FilePlan(CanvasPlan):
    """To files: one for all, or one for each material."""

    def __init__(
        self,
        objects: Sequence[Object],
        options: BakeOptions,
        projection: Projection | None,
        settings: dict[str, Any],
    ) -> None:
        self._options, self.warnings, targets = options, [], []
        base = Path(bpy.path.abspath(options.filepath))
        if not base.parent.is_dir() or base.is_dir():
            raise BakeError(f'"{options.filepath}" must be a file in a folder that exists')
        base = file_writing.with_suffix(base, settings)
        numbers: dict[tuple[str, ...], int] = {}
        for obj in objects:
            slots = []
            for material in materials_of(obj):
                words = [obj.name, options.type] * options.use_automatic_name
                words += [material.name_full] if material and options.use_split_materials else []
                slots.append(numbers.setdefault(tuple(words), len(numbers)))
            targets.append(target_of(obj, options.uv_layer, slots))
        stems = ("_".join([base.stem, *map(bpy.path.clean_name, words)]) for words in numbers)
        self.paths = list(map(base.with_stem, _told_apart(stems)))
        canvases = [Canvas(number, (options.width, options.height)) for number in numbers.values()]
        self._format = FileFormat(image_writing.FILE_FORMATS[base.suffix.lower()], settings)
        self._is_color = encoding.is_color(options.kind)
        self.baked = BakedImages(canvases, [self._format.storage(self._is_color)] * len(canvases), options)
        self.request = request_for(options, targets, canvases, projection)

    def finish(self, meshes: Sequence[BakeMesh]) -> None:
        for number, path in enumerate(self.paths):
            tiles, clear_to = (
                self.take_whole(number, path.name, meshes),
                encoding.cleared_color(self._options),
            )
            file_writing.save(path, tiles, clear_to, self._format, self._is_color)


def _told_apart(stems: Iterable[str]) -> Iterator[str]:
    """Names that differ only in letters which a file's name drops, or in their case, get a number."""
    taken: set[str] = set()
    for stem in stems:
        free = next(s for s in chain([stem], (f"{stem}_{n}" for n in count(2))) if s.casefold() not in taken)
        taken.add(free.casefold())
        yield free


class AttributePlan(Plan):
    """To the active colour attribute of each mesh."""

    def __init__(
        self, objects: Sequence[Object], options: BakeOptions, projection: Projection | None
    ) -> None:
        self._options, self._meshes, self.warnings = options, [mesh_of(obj) for obj in objects], []
        self._colors: dict[int, np.ndarray] = {}
        for obj in objects:
            check_editable(obj)
            if mesh_of(obj).color_attributes.active_color is None:
                raise BakeError(f'Object "{obj.name}" has no colour attribute to bake to')
        if len(set(self._meshes)) < len(objects):
            self.warnings.append(
                "Some of the objects share a mesh, which keeps the colours of only one of them"
            )
        self.request = request_for(
            options, [target_of(obj, options.uv_layer) for obj in objects], (), projection
        )

    def store(self, number: int, place: Place, values: np.ndarray) -> None:
        self._colors[number] = encoding.as_colors(values, self._options)

    def finish(self, meshes: Sequence[BakeMesh]) -> None:
        for mesh, baked, colors in zip(self._meshes, meshes, self._colors.values(), strict=True):
            name = mesh.color_attributes.active_color.name
            attribute_writing.write(mesh, name, baked, colors, clears=self._options.use_clear)


def check_editable(obj: Object) -> None:
    if obj.mode == "EDIT":
        raise BakeError(f'Object "{obj.name}" is in Edit Mode')
    if obj.library or mesh_of(obj).library:
        raise BakeError(f'Object "{obj.name}" is linked from another file, and cannot be changed')
