"""What a bake is to make, and where each result goes."""

# Blender's stubs mark every pointer as optional.
# mypy: no-strict-optional

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Context, Image, Material, Object

from ..data.bake import BakeMesh, BakeRequest, BakeTarget, Canvas, Projection
from ..errors import BakeError
from ..studio.handles import mesh_of
from . import attribute_writing, encoding, image_writing, selection
from .image_writing import FIRST_TILE, Writing
from .options import BakeOptions


class Plan(ABC):
    """Nothing of the user's changes before `finish`, or else `abandon` puts it back."""

    request: BakeRequest
    warnings: list[str]

    @abstractmethod
    def finish(self, meshes: Sequence[BakeMesh], results: Sequence[np.ndarray]) -> None: ...

    def abandon(self) -> None:  # noqa: B027  (most have nothing to take back)
        pass


def plan_for(context: Context, options: BakeOptions) -> Plan:
    objects, projection = selection.targets_of(context, options)
    if options.target == "VERTEX_COLORS":
        return AttributePlan(objects, options, projection)
    if options.save_mode == "EXTERNAL":
        return FilePlan(objects, options, projection)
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


class ImagePlan(Plan):
    """To the active Image Texture node of each material."""

    def __init__(
        self, objects: Sequence[Object], options: BakeOptions, projection: Projection | None
    ) -> None:
        self._options, self.warnings, targets = options, [], []
        numbers: dict[Image, int] = {}
        for obj in objects:
            images = list(map(_active_image, materials_of(obj)))
            if not any(images):
                raise BakeError(
                    f'Object "{obj.name}" has no material whose active node is an Image Texture with an image'
                )
            self.warnings += [
                f'Material "{material.name}" has no active Image Texture, and is left out'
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
        self.request = request_for(options, targets, canvases, projection)

    def finish(self, meshes: Sequence[BakeMesh], results: Sequence[np.ndarray]) -> None:
        options = self._options
        how = Writing(
            encoding.is_data(options.kind), encoding.cleared_color(options) if options.use_clear else None
        )
        for number, image in enumerate(self._images):
            tiles = {}
            for canvas, values in zip(self.request.canvases, results, strict=True):
                if canvas.image == number and values[..., 3].any():
                    self.warnings += encoding.layout_warnings(image.name, canvas, meshes)
                    tile = FIRST_TILE + canvas.corner[0] + 10 * canvas.corner[1]
                    tiles[tile] = encoding.finished(values, canvas, meshes, options)
            if tiles:
                image_writing.write(image, tiles, how)
            else:
                self.warnings.append(_nothing_baked(image.name))


def _nothing_baked(name: str) -> str:
    return f'Nothing was baked to "{name}": no face lies within its UV square, or no ray met a source'


def _active_image(material: Material | None) -> Image | None:
    nodes = material.node_tree.nodes if material and material.node_tree else None
    if nodes is None:
        return None
    if isinstance(nodes.active, bpy.types.ShaderNodeTexImage):
        return nodes.active.image
    # Blender also takes the last one that was active. Python cannot see that, so a lone selected one counts.
    images = {node.image for node in nodes if isinstance(node, bpy.types.ShaderNodeTexImage) and node.select}
    return images.pop() if len(images) == 1 else None


class FilePlan(Plan):
    """To files: one for all, or one for each material."""

    def __init__(
        self, objects: Sequence[Object], options: BakeOptions, projection: Projection | None
    ) -> None:
        self._options, self.warnings, targets = options, [], []
        base = Path(bpy.path.abspath(options.filepath))
        if base.suffix.lower() not in (".png", ".exr") or not base.parent.is_dir():
            raise BakeError(f'"{options.filepath}" must be a .png or .exr file in a folder that exists')
        numbers: dict[Path, int] = {}
        for obj in objects:
            slots = []
            for material in materials_of(obj):
                words = [obj.name, options.type] * options.use_automatic_name
                words += [material.name] if material and options.use_split_materials else []
                path = base.with_stem("_".join([base.stem, *map(bpy.path.clean_name, words)]))
                slots.append(numbers.setdefault(path, len(numbers)))
            targets.append(target_of(obj, options.uv_layer, slots))
        self.paths = list(numbers)
        canvases = [Canvas(number, (options.width, options.height)) for number in numbers.values()]
        self.request = request_for(options, targets, canvases, projection)

    def finish(self, meshes: Sequence[BakeMesh], results: Sequence[np.ndarray]) -> None:
        options = self._options
        for path, canvas, values in zip(self.paths, self.request.canvases, results, strict=True):
            self.warnings += encoding.layout_warnings(path.name, canvas, meshes)
            self.warnings += [_nothing_baked(path.name)] * (not values[..., 3].any())
            is_float = path.suffix.lower() == ".exr"
            image = bpy.data.images.new(
                path.name, *canvas.size, float_buffer=is_float, is_data=not encoding.is_color(options.kind)
            )
            try:
                colors = encoding.finished(values, canvas, meshes, options)
                how = Writing(encoding.is_data(options.kind), encoding.cleared_color(options))
                image_writing.write(image, {FIRST_TILE: colors}, how)
                image.file_format = "OPEN_EXR" if is_float else "PNG"
                image.save(filepath=str(path))
            except RuntimeError as error:
                raise BakeError(f"Cannot write {path}: {str(error).strip()}") from error
            finally:
                bpy.data.images.remove(image)


class AttributePlan(Plan):
    """To the active colour attribute of each mesh."""

    def __init__(
        self, objects: Sequence[Object], options: BakeOptions, projection: Projection | None
    ) -> None:
        self._options, self._meshes, self.warnings = options, [mesh_of(obj) for obj in objects], []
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

    def finish(self, meshes: Sequence[BakeMesh], results: Sequence[np.ndarray]) -> None:
        for mesh, baked, values in zip(self._meshes, meshes, results, strict=True):
            colors = encoding.as_colors(values, self._options)
            name = mesh.color_attributes.active_color.name
            attribute_writing.write(mesh, name, baked, colors, clears=self._options.use_clear)


def check_editable(obj: Object) -> None:
    if obj.mode == "EDIT":
        raise BakeError(f'Object "{obj.name}" is in Edit Mode')
    if obj.library or mesh_of(obj).library:
        raise BakeError(f'Object "{obj.name}" is linked from another file, and cannot be changed')
