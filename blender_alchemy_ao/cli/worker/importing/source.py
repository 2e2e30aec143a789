"""An input, and the files that it names, wherever they have got to."""

import os
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ...job import folded

Outcome = Collection[str] | None  # what an operator returns
_TEXTURE_FOLDERS = re.compile(r"tex|map|ima?ge?|material|bitmap", re.IGNORECASE)
_NEVER_GUESSED = (".mtl", ".bin")
# A model may lie in a home folder, which must not be searched to its end.
_MOST_FOLDERS, _DEEPEST = 500, 3


class Source:
    def __init__(self, path: Path, scratch: Path) -> None:
        self.path = path
        self.files = {path}  # all that was read
        self.warnings: list[str] = []
        self.gltf: tuple[dict[str, Any], bytes | None] | None = None  # its JSON and a .glb's other chunks
        self._scratch = scratch

    def head(self) -> bytes:
        with self.path.open("rb") as file:
            return file.read(4096)

    def copy(self, name: str, data: bytes) -> str:
        """A file that lasts until the import is over."""
        (self._scratch / name).write_bytes(data)
        return str(self._scratch / name)

    def find(self, spellings: Sequence[str], folder: Path | None = None) -> Path | None:
        """The file that a name leads to from a folder. A name of unknown encoding has several spellings."""
        folder = folder or self.path.parent
        names = [
            _parts(name) for name in dict.fromkeys([*spellings, *map(unquote, spellings)]) if _parts(name)
        ]
        exact = (folder / name for name in spellings if os.path.isfile(folder / name))  # noqa: PTH113  (false, not an error, for a bad name)
        # Another machine's path: ever shorter ends of it, from here and from the folder above.
        ends = (
            _in_any_case(start, parts[first:])
            for parts in names
            for first in range(len(parts))
            for start in (folder, folder / "..")[: 2 if first < len(parts) - 1 else 1]
        )
        found = next(exact, None) or next(filter(None, ends), None) or self._search(names)
        if found:
            self.files.add(found)
        return found

    def _search(self, names: list[list[str]]) -> Path | None:
        wanted = {folded(parts[-1]) for parts in names}
        for is_sure, listing in self._surroundings:
            matches = [path for name in wanted for path in listing.get(name, ())]
            # Any neighbour could be another model's folder. A lone texture there is worth a try.
            if not is_sure and (len(matches) != 1 or matches[0].suffix.lower() in _NEVER_GUESSED):
                return None
            if matches:
                if len(matches) > 1 or not is_sure:
                    self.warnings.append(
                        f'"{"/".join(names[0])}" is missing, and {matches[0]} is used for it'
                    )
                return matches[0]
        return None

    @cached_property
    def _surroundings(self) -> list[tuple[bool, dict[str, list[Path]]]]:
        """Files by name: below the model, in texture folders beside its own, and in the other neighbours."""
        own = Path(os.path.normpath(self.path.parent))
        beside = [path for path in _entries(own.parent) if path != own and os.path.isdir(path)]  # noqa: PTH112
        likely = [path for path in beside if _TEXTURE_FOLDERS.match(path.name)]
        others = [own.parent, *(path for path in beside if path not in likely)]
        return [
            (True, _listing([own], _DEEPEST)),
            (True, _listing(likely, _DEEPEST)),
            (False, _listing(others, 0)),
        ]


def _parts(name: str) -> list[str]:
    return [part for part in re.split(r"[/\\]", name.strip().strip('"')) if part not in ("", ".")]


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError:  # no folder, or not ours to read: the file is then reported as missing
        return []


def _in_any_case(folder: Path, parts: list[str]) -> Path | None:
    for part in parts:
        matches = (
            [folder / part]
            if part == ".."
            else [p for p in _entries(folder) if folded(p.name) == folded(part)]
        )
        if not matches:
            return None
        folder = min(matches, key=lambda path: unicodedata.normalize("NFC", path.name) != part)
    return folder if folder.is_file() else None


def _listing(folders: list[Path], depth: int) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for entries in islice(_walk(folders, depth), _MOST_FOLDERS):
        for path in entries:
            found.setdefault(folded(path.name), []).append(path)
    return found


def _walk(folders: list[Path], depth: int) -> Iterator[list[Path]]:
    """Each folder's files, the nearest folders first."""
    for _ in range(depth + 1):
        below: list[Path] = []
        for folder in folders:
            entries = [path for path in _entries(folder) if not path.name.startswith(".")]
            below += filter(os.path.isdir, entries)
            yield list(filter(os.path.isfile, entries))
        folders = below
