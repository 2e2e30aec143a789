"""glTF: files that have moved, and required extensions that Blender lacks."""

import json
import re
import struct
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import bpy

from ...errors import InputError
from . import text
from .source import Outcome, Source

Document = dict[str, Any]  # JSON
_JSON_START = 20  # in a .glb, after its header and the first chunk's
_LACKING = re.compile(r"Extension (\S+) is not available")
# Without one of these the shape is still right.
_DISPENSABLE = re.compile(r"[A-Z0-9]+_(materials?|lights?|xmp)(_|$)")
# For each compression, the command of glTF Transform that undoes it.
_DECODERS = {
    "meshopt_compression": "copy",
    "draco_mesh_compression": "copy",
    "texture_basisu": "ktxdecompress",
}
# pip's bpy can know a compression, and come without the library for it.
_NO_LIBRARY = re.compile(r"library (could )?not (be )?found", re.IGNORECASE)


def read(source: Source) -> Outcome:
    """Into `source.gltf`, and not into the scene."""
    document, binary, _ = _read(source)
    stated = [(image, image["uri"]) for image in document.get("images", ()) if "uri" in image]
    _find_files(source, document)
    for image, uri in stated:
        if Path(unquote(image["uri"])) not in source.files:
            image["uri"] = uri
    for extension in document.get("extensionsRequired", ()):
        if "draco" not in extension:
            _refuse_if_compressed(extension)
    source.gltf = document, binary
    return {"FINISHED"}


def load(source: Source) -> Outcome:
    document, binary, is_mended = _read(source)
    is_mended |= _find_files(source, document)
    while True:
        path = _write(source, document, binary) if is_mended else str(source.path)
        try:
            return bpy.ops.import_scene.gltf(filepath=path)
        except RuntimeError as error:
            if _NO_LIBRARY.search(str(error)):
                for extension in document.get("extensionsUsed", ()):
                    _refuse_if_compressed(extension)
            # The importer checks this before it makes anything.
            lacking = _LACKING.search(str(error))
            if not lacking or lacking[1] not in document.get("extensionsRequired", ()):
                raise
            _do_without(source, document, lacking[1])
            is_mended = True


def _read(source: Source) -> tuple[Document, bytes | None, bool]:
    """The JSON, a .glb's other chunks, and whether the text had to be mended."""
    data, binary = source.path.read_bytes(), None
    if data.startswith(b"glTF"):
        end = _JSON_START + int.from_bytes(data[12:16], "little")
        data, binary = data[_JSON_START:end], data[end : int.from_bytes(data[8:12], "little")]
    clean = text.as_utf8(text.plain(data))
    try:
        document = json.loads(clean)
    except ValueError as error:
        raise InputError(f"is not glTF 2: its JSON is broken: {error}") from error
    if not isinstance(document, dict):
        raise InputError("is not glTF 2: its JSON is no object")
    return document, binary, clean != data


def _find_files(source: Source, document: Document) -> bool:
    """Makes each path absolute, so that a copy can use it. Returns whether a file had moved."""
    has_moved = False
    for kind in ("buffers", "images"):
        for index, item in enumerate(document.get(kind, ())):
            if "uri" in item and not item["uri"].startswith("data:"):
                stated = source.path.parent / unquote(item["uri"])
                found = source.find([unquote(item["uri"]), item["uri"]])
                if not found and kind == "buffers":
                    raise InputError(f'its data file "{item["uri"]}" is missing')
                if found and kind == "buffers" and found.stat().st_size < _bytes_used(document, index):
                    raise InputError(f'is damaged: its data file "{item["uri"]}" is cut off')
                has_moved |= found not in (None, stated)
                item["uri"] = quote((found or stated).as_posix(), safe="/:")
    return has_moved


def _bytes_used(document: Document, buffer: int) -> int:
    views = [view for view in document.get("bufferViews", ()) if view.get("buffer") == buffer]
    return max((view.get("byteOffset", 0) + view.get("byteLength", 0) for view in views), default=0)


def _refuse_if_compressed(extension: str) -> None:
    if command := _DECODERS.get(extension.partition("_")[2]):
        advice = f"npx @gltf-transform/cli {command} IN.glb OUT.glb"
        raise InputError(f"uses {extension}, which this Blender cannot decode. Decode it first: {advice}")


def _do_without(source: Source, document: Document, extension: str) -> None:
    _refuse_if_compressed(extension)
    if not _DISPENSABLE.match(extension):
        raise InputError(
            f"requires the glTF extension {extension}, which this Blender lacks; export it without that"
        )
    source.warnings.append(f"drawn without the glTF extension {extension}, which this Blender lacks")
    document["extensionsRequired"] = [name for name in document["extensionsRequired"] if name != extension]


def _write(source: Source, document: Document, binary: bytes | None) -> str:
    data = json.dumps(document).encode()
    if binary is not None:
        data += b" " * (-len(data) % 4)
        size = _JSON_START + len(data) + len(binary)
        data = struct.pack("<4sIII4s", b"glTF", 2, size, len(data), b"JSON") + data + binary
    return source.copy(source.path.name, data)
