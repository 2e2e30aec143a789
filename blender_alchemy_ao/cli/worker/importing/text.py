"""Text as other systems save it, turned into what Blender's importers read."""

import codecs
import re

from ...errors import InputError
from .source import Source

# UTF-32's mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp932", "gbk", "cp949", "cp950", "cp1253", "cp1254", "cp1255"),
    *("cp1256", "cp1257", "cp1258", "cp874", "cp850", "cp437", "cp866", "mac_roman", "latin-1"),
)
_BINARY = re.compile(rb"[\x00-\x08]|format binary")


def plain(data: bytes, errors: str = "strict") -> bytes:
    """With no byte-order mark, no UTF-16 and no bare CR. A code page's bytes stay as they are."""
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide, errors).encode()
        except UnicodeError as error:
            raise InputError(f"is cut off, or is not the {wide.upper()} that it starts as") from error
    # Windows' old editors end a file with Ctrl-Z.
    return re.sub(rb"\r(?!\n)", b"\n", data.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a"))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"(?:[^\0]\0){2}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){2}", data) else None


def spellings(name: bytes) -> list[str]:
    """What the bytes could mean, the likeliest first. The files on the disk tell which is right."""
    found = []
    for encoding in ("utf-8", *_CODE_PAGES):
        try:
            found.append(name.decode(encoding))
        except UnicodeDecodeError:  # not this one; Latin-1 takes any bytes
            continue
    # An archive unpacked on Linux keeps the very bytes.
    return list(dict.fromkeys([*found, name.decode(errors="surrogateescape")]))


def as_utf8(data: bytes) -> bytes:
    """Lines in a code page are read as Western. Only names hold such letters."""
    if data.isascii():
        return data
    return b"".join(
        line if line.isascii() else spellings(line)[0].encode() for line in data.splitlines(keepends=True)
    )


def mended(source: Source, start: bytes) -> str:
    """The path to import, for a format that is either binary or text which opens with `start`."""
    head = plain(source.head(), "ignore").lstrip()
    if not head.lower().startswith(start) or _BINARY.search(head):
        return str(source.path)
    data = source.path.read_bytes()
    clean = as_utf8(plain(data)).lstrip()
    if start == b"ply":
        header, end, body = clean.partition(b"end_header")
        clean = re.sub(rb"[ \t]+(?=\r?\n)", b"", header) + end + body.lstrip(b" \t")
    if clean == data:
        return str(source.path)
    if source.path.suffix.lower().startswith(".usd"):
        # The copy lies elsewhere than the layers and textures that it names.
        folder = source.path.parent.as_posix().encode()
        clean = re.sub(rb"@(?![/@]|\w+:)([^@\n]+)@", lambda found: b"@%s/%s@" % (folder, found[1]), clean)
    return source.copy(source.path.name, clean)
