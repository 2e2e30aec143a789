"""What `--resume` keeps."""

import pytest
from command import TETRAHEDRON, write_tetrahedron
from PIL import Image
from support import exhaustive

from blender_alchemy_ao.cli.output import formats, recipes

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "arguments", [("-o", "f#.png"), exhaustive(("-o", "f#.webp")), ("-o", "f#.exr", "--passes")]
)
def test_resume_keeps_whole_frames_and_redoes_the_rest(cli, blend, tmp_path, arguments):
    cli.render(blend, "--frames", "1..3", *arguments)
    whole, cut, missing = sorted(tmp_path.glob("f?.*"))
    stamp = whole.stat().st_mtime_ns
    cut.write_bytes(cut.read_bytes()[:-5])
    missing.unlink()
    lines = cli.render(blend, "--frames", "1..3", "--resume", *arguments).stdout.splitlines()
    assert [line.split()[:2] for line in lines[:3]] == [
        ["[1/3]", "kept"],
        ["[2/3]", "wrote"],
        ["[3/3]", "wrote"],
    ]
    assert whole.stat().st_mtime_ns == stamp
    data = cut.read_bytes()
    for length in (len(data), len(data) // 2, 300, 9, 0):
        cut.write_bytes(data[:length])
        assert formats.is_whole(cut) == (length == len(data))


def test_resume_redoes_what_other_options_or_files_made(cli, tmp_path):
    names = ("same", "texture", "library", "model")
    models = [write_tetrahedron(tmp_path / name) for name in names]

    def kept(*arguments):
        lines = cli.render(*models, "-o", "out/{name}.jpg", "--resume", *arguments).stdout.splitlines()
        return [name for name, line in zip(names, lines, strict=False) if line.split()[1] == "kept"]

    assert kept() == []
    models[0].touch()
    Image.new("RGB", (4, 4), "blue").save(tmp_path / "texture/red.png")
    (tmp_path / "library/m.mtl").write_text("newmtl a\nKd 0 1 0\n")
    models[3].write_text(TETRAHEDRON.replace("v 1 0 0", "v 2 0 0"))
    assert kept("--timeout", 99) == ["same"]
    assert kept("--clay") == []


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".webp", ".gif"])
def test_a_stamp_leaves_the_picture_as_it_was(tmp_path, suffix):
    path, stamp = tmp_path / f"a{suffix}", recipes.Stamp("0a" * 16, "b")
    Image.effect_noise((40, 30), 50).convert("RGB").save(path)
    before = Image.open(path).tobytes()
    assert recipes.read(path) is None
    recipes.write(path, stamp)
    assert recipes.read(path) == stamp
    assert Image.open(path).tobytes() == before
