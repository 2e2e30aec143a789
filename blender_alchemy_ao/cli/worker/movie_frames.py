"""Where a movie's frames wait until it is whole: in a hidden folder beside it, with a subfolder for each run.

A run writes only into its own subfolder, so two runs to one path never mix their frames.
"""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..output import files, owners

_FRAME = re.compile(r"\d+\.png")
# Marks the subfolder of a run that failed, since its process may live on to serve other inputs.
_FAILED = "failed"


@contextmanager
def reserved(movie: Path, count: int, can_keep: Callable[[Path], bool]) -> Iterator[list[Path]]:
    """Yields the frames' paths, where those of interrupted runs lie already. An exception keeps them."""
    shared = movie.with_name(f".{files.short_name(movie)}.frames")
    own = shared / owners.new_tag()
    with files.naming_failures(movie):
        own.mkdir(parents=True)
    try:
        with files.naming_failures(movie):
            # The first release kept its frames in the shared folder itself.
            _take_over(shared, own, can_keep)
            for folder in sorted(path for path in shared.iterdir() if path.is_dir() and path != own):
                if _is_abandoned(folder, can_keep):
                    _take_over(folder, own, can_keep)
                    _remove_if_empty(folder)
        yield [own / f"{index:06d}.png" for index in range(count)]
        shutil.rmtree(own)
    finally:
        if not _remove_if_empty(own):
            with suppress(OSError):  # on a full disk; the frames are then free once this process ends
                (own / _FAILED).touch()
        _remove_if_empty(shared)


def _is_abandoned(folder: Path, can_keep: Callable[[Path], bool]) -> bool:
    has_ended = (folder / _FAILED).exists() or owners.has_ended(folder.name)
    # A run on another machine counts as over only when this one resumes that very movie.
    return can_keep(folder / f"{0:06d}.png") if has_ended is None else has_ended


def _take_over(folder: Path, own: Path, can_keep: Callable[[Path], bool]) -> None:
    """Frames that cannot be kept move too, and are lost only one by one as this run draws over them."""
    with suppress(FileNotFoundError):  # another run is taking them over as well
        for path in [path for path in folder.iterdir() if path.is_file()]:
            if _FRAME.fullmatch(path.name) and (not (own / path.name).exists() or can_keep(path)):
                path.replace(own / path.name)
            else:
                path.unlink()


def _remove_if_empty(folder: Path) -> bool:
    """Returns whether it is gone."""
    with suppress(OSError):  # it holds frames, or is gone already
        folder.rmdir()
    return not folder.exists()
