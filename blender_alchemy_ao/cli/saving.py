"""Writes the render result as a picture, and pictures as a movie."""

from collections.abc import Sequence
from pathlib import Path

import bpy
from bpy.types import ImageFormatSettings, Scene
from PIL import Image

from ..studio.handles import assign
from . import formats
from .errors import InputError
from .mounting import Mount

_GIF_COLORS = 255


def use_format(output: ImageFormatSettings, kind: str) -> None:
    if hasattr(output, "media_type"):
        output.media_type = {"OPEN_EXR_MULTILAYER": "MULTI_LAYER_IMAGE", "FFMPEG": "VIDEO"}.get(kind, "IMAGE")
    assign(output, file_format=kind, color_mode="RGB" if kind in ("JPEG", "FFMPEG") else "RGBA")


def save_picture(scene: Scene, path: Path, *, has_passes: bool, mount: Mount | None) -> None:
    output = scene.render.image_settings
    kind = formats.PICTURES[path.suffix.lower()]
    result = next(image for image in bpy.data.images if image.type == "RENDER_RESULT")
    use_format(output, "TARGA_RAW" if mount else "OPEN_EXR_MULTILAYER" if has_passes else kind)
    if has_passes:
        # Half floats cannot hold depth and position.
        output.color_depth = "32"
    result.save_render(str(path), scene=scene)
    if mount:
        Image.MAX_IMAGE_PIXELS = None  # the file is our own
        with Image.open(path, formats=["TGA"]) as picture:
            page = mount.applied_to(picture)
        page.save(path, kind, quality=output.quality, compress_level=3)
    if not formats.is_whole_frame(path):
        raise InputError(f"cannot write all of {path}: is the disk full?")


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
    strip = strips.new_image("Frames", str(pictures[0]), 1, 1)
    for picture in pictures[1:]:
        strip.elements.append(picture.name)  # type: ignore[attr-defined]
    with Image.open(pictures[0]) as first:
        # H.264 needs even sides.
        width, height = (side // 2 * 2 for side in first.size)
    assign(scene, frame_start=1, frame_end=len(pictures))
    assign(scene.view_settings, view_transform="Standard")
    movie, fps = pictures[0].with_name("movie.mp4"), max(round(rate), 1)
    assign(scene.render, resolution_x=width, resolution_y=height, resolution_percentage=100)
    assign(scene.render, fps=fps, fps_base=fps / rate, dither_intensity=0, filepath=str(movie))
    use_format(scene.render.image_settings, "FFMPEG")
    assign(scene.render.ffmpeg, format="MPEG4", codec="H264", constant_rate_factor="HIGH")
    bpy.ops.render.render(animation=True, scene=scene.name)
    movie.replace(path)
