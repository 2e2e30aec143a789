"""OBJ and MTL: any encoding, and material libraries and textures that are not where the file says."""

import os
import re
from pathlib import Path

from ...errors import InputError
from . import text
from .source import Source

_LIBRARY = re.compile(rb"^[ \t]*mtllib[ \t]+(.*?)[ \t\r]*$", re.MULTILINE)
_NUMBER = rb"[ \t]+[-+]?[\d.]+(?:[eE][-+]?\d+)?(?=[ \t])"
_OPTION = (
    rb"[ \t]+-(?:(?:o|s|t|mm)(?:%s){1,3}|(?:bm|boost|texres|blend[uv]|cc|clamp|imfchan|type)[ \t]+\S+)"
    % _NUMBER
)
_TEXTURE = re.compile(
    rb"^([ \t]*(?:map_\w+|bump|disp|decal|refl|norm)(?:%s)*)[ \t]+(\S.*?)[ \t\r]*$" % _OPTION,
    re.MULTILINE | re.IGNORECASE,
)
_VERTEX = re.compile(rb"^[ \t]*v[ \t]", re.MULTILINE)
_FACE_OR_LINE = re.compile(rb"^[ \t]*[fl][ \t]", re.MULTILINE)
_DECIMAL_COMMA = re.compile(rb"^[ \t]*(?:v[tn]?|K[ads])[ \t][^#\n]*\d,\d.*", re.MULTILINE)


def mended(source: Source) -> str:
    """The path to import."""
    original = source.path.read_bytes()
    data = _checked(text.plain(original), source.path)
    if not data.endswith(b"\n") and _VERTEX.search(data) and not _FACE_OR_LINE.search(data):
        source.warnings.append("has no faces and ends in the middle of a line, so it may be cut off")
    libraries = [path for line in dict.fromkeys(_LIBRARY.findall(data)) for path in _libraries(source, line)]
    # Blender also reads the library that has the model's own name.
    twin = source.path.with_suffix(".mtl")
    if twin.is_file() and twin not in libraries:
        libraries.append(twin)
        source.files.add(twin)
    data = text.as_utf8(data)
    if not libraries and data == original:
        return str(source.path)
    materials = b"\n".join(_mended_library(source, path) for path in libraries)
    if libraries and b"newmtl" not in materials and b"usemtl" in data:
        source.warnings.append(f'the material library "{libraries[0].name}" holds no material')
    source.copy("all.mtl", materials)
    return source.copy(source.path.name, b"mtllib all.mtl\n" + _LIBRARY.sub(b"", data))


def _checked(data: bytes, path: Path) -> bytes:
    # Blender would read up to the comma, and say nothing.
    if b"," in data and (found := _DECIMAL_COMMA.search(data)):
        line = data.count(b"\n", 0, found.start()) + 1
        raise InputError(f"line {line} of {path.name} has a decimal comma; export it with decimal points")
    return data


def _libraries(source: Source, line: bytes) -> list[Path]:
    """A line names one file, perhaps with spaces in its name, or several."""
    if whole := source.find(text.spellings(line)):
        return [whole]
    names = re.findall(rb'\S.*?\.mtl"?(?=\s|$)', line, re.IGNORECASE) or [line]
    found = {name: source.find(text.spellings(name)) for name in names}
    source.warnings += [
        f'the material library "{text.spellings(name)[0]}" is missing'
        for name, path in found.items()
        if not path
    ]
    return list(filter(None, found.values()))


def _mended_library(source: Source, path: Path) -> bytes:
    def mend(line: bytes) -> bytes:
        if not (found := _TEXTURE.match(line)):
            return text.as_utf8(line)
        names = text.spellings(found[2])
        # If it is nowhere, the engine warns, and names the place where it should be.
        texture = source.find(names, path.parent) or path.parent / names[0]
        return b"%s %s" % (found[1], os.fsencode(texture))

    return b"\n".join(map(mend, _checked(text.plain(path.read_bytes()), path).splitlines())) + b"\n"
