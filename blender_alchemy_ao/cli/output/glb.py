"""As much of binary glTF's layout as tells a whole file from a cut one, and changes its JSON."""

import json
import struct
from pathlib import Path
from typing import Any

_MAGIC = b"glTF"
_JSON_START = 20


def is_whole(head: bytes, size: int) -> bool:
    return head.startswith(_MAGIC) and size == int.from_bytes(head[8:12], "little")


def read(path: Path) -> tuple[dict[str, Any], bytes]:
    """Its JSON, and the chunks after that."""
    data = path.read_bytes()
    end = _JSON_START + int.from_bytes(data[12:16], "little")
    return json.loads(data[_JSON_START:end]), data[end:]


def add_note(path: Path, key: str, text: str) -> None:
    """At the very start of the file. The buffer is the one thing in it that is ours alone."""
    document, rest = read(path)
    first, *others = document.pop("buffers")
    first.pop("extras", None)
    write(path, {"buffers": [{"extras": {key: text}} | first, *others]} | document, rest)


def binary_chunk(data: bytes | bytearray) -> bytes:
    return struct.pack("<I4s", len(data), b"BIN") + data


def write(path: Path, document: dict[str, Any], rest: bytes) -> None:
    chunk = json.dumps(document, separators=(",", ":")).encode()
    chunk += b" " * (-len(chunk) % 4)
    header = struct.pack("<4sIII4s", _MAGIC, 2, _JSON_START + len(chunk) + len(rest), len(chunk), b"JSON")
    path.write_bytes(header + chunk + rest)
