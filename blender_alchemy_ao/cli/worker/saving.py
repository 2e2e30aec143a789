"""Writes the render result as a picture, and pictures as a movie.

Blender reads #, {} and // in a path as its own syntax, and cuts a long path short. So it writes only
drafts, under plain names in the temporary folder, and never sees an output's path.
"""

import errno
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import bpy
from bpy.types import ImageFormatSettings, Scene
from PIL import Image

from ...studio.handles import assign
from ..output import files, formats, mp4
from .backdrop import Backdrop

_GIF_COLORS = 255


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """Yields the path of a draft, which then becomes `path`."""
    place = f", in the temporary folder {Path(tempfile.gettempdir()).parent}"
    with (
        files.naming_failures(path, place),
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
    ):
        draft = Path(folder, f"draft{path.suffix.lower()}")
        yield draft
        with files.replacing(path) as partial:
            shutil.copyfile(draft, partial)


def _unfinished() -> OSError:
    """Blender may stop writing without a word."""
    return OSError(errno.EIO, "Blender could not write all of it; the disk may be full")


def use_format(output: ImageFormatSettings, kind: str) -> None:
    if hasattr(output, "media_type"):
        output.media_type = {"OPEN_EXR_MULTILAYER": "MULTI_LAYER_IMAGE", "FFMPEG": "VIDEO"}.get(kind, "IMAGE")
    assign(output, file_format=kind, color_mode="RGB" if kind in ("JPEG", "FFMPEG") else "RGBA")


def save_picture(scene: Scene, path: Path, *, has_passes: bool, backdrop: Backdrop | None) -> None:
    output = scene.render.image_settings
    kind = formats.PICTURES[path.suffix.lower()]
    result = next(image for image in bpy.data.images if image.type == "RENDER_RESULT")
    use_format(output, "TARGA_RAW" if backdrop else "OPEN_EXR_MULTILAYER" if has_passes else kind)
    if has_passes:
        # Half floats cannot hold depth and position.
        output.color_depth = "32"
    result.save_render(str(path), scene=scene)
    if backdrop:
        Image.MAX_IMAGE_PIXELS = None  # the file is our own
        with Image.open(path, formats=["TGA"]) as picture:
            page = backdrop.applied_to(picture)
        page.save(path, kind, quality=output.quality, compress_level=3)
    if not formats.is_whole(path):
        raise _unfinished()


def save_movie(pictures: Sequence[Path], path: Path, rate: float) -> None:
    (_save_gif if path.suffix.lower() == ".gif" else _save_mp4)(pictures, path, rate)


def _save_gif(pictures: Sequence[Path], path: Path, rate: float) -> None:
    def read(file: Path) -> Image.Image:
        with Image.open(file) as picture:
            return picture.convert("RGB")

    # One palette for all, or colours would flicker.
    samples = [
        read(file).resize((256, 256), Image.Resampling.NEAREST)
        for file in pictures[:: -(-len(pictures) // 8)]
    ]
    strip = Image.new("RGB", (256, 256 * len(samples)))
    for index, sample in enumerate(samples):
        strip.paste(sample, (0, 256 * index))
    palette = strip.quantize(_GIF_COLORS)
    frames = (read(file).quantize(palette=palette) for file in pictures)
    # GIF counts in hundredths of a second, and browsers slow down anything under two.
    next(frames).save(
        path, save_all=True, append_images=frames, duration=10 * max(round(100 / rate), 2), loop=0
    )


def _save_mp4(pictures: Sequence[Path], path: Path, rate: float) -> None:
    """H.264, through Blender's sequencer and its FFmpeg."""
    scene = bpy.data.scenes.new("Movie")
    editor = scene.sequence_editor_create()
    assert editor is not None
    strips = editor.strips if hasattr(editor, "strips") else editor.sequences
    strip = strips.new_image("Frames", str(_linked(pictures[0].parent, path.parent) / pictures[0].name), 1, 1)
    for picture in pictures[1:]:
        strip.elements.append(picture.name)  # type: ignore[attr-defined]
    with Image.open(pictures[0]) as first:
        # H.264 needs even sides.
        width, height = (side // 2 * 2 for side in first.size)
    assign(scene, frame_start=1, frame_end=len(pictures))
    assign(scene.view_settings, view_transform="Standard")
    fps = max(round(rate), 1)
    assign(scene.render, resolution_x=width, resolution_y=height, resolution_percentage=100)
    assign(scene.render, fps=fps, fps_base=fps / rate, dither_intensity=0, filepath=_without_templates(path))
    use_format(scene.render.image_settings, "FFMPEG")
    assign(scene.render.ffmpeg, format="MPEG4", codec="H264", constant_rate_factor="HIGH")
    bpy.ops.render.render(animation=True, scene=scene.name)
    if mp4.frame_count(path) != len(pictures):
        raise _unfinished()


def _linked(folder: Path, scratch: Path) -> Path:
    """A short way to the folder, since a strip holds a path of only 768 bytes."""
    try:
        (link := scratch / "frames").symlink_to(folder, target_is_directory=True)
    except OSError:  # Windows allows links only with a privilege, and its paths are short
        return folder
    return link


def _without_templates(path: Path) -> str:
    """The temporary folder's own name may hold braces."""
    return str(path).replace("{", "{{").replace("}", "}}") if bpy.app.version >= (4, 5, 0) else str(path)
