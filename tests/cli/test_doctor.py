"""`doctor`, and the self-test."""

import bpy
import pytest
from command import assert_one_line

from blender_alchemy_ao import self_test
from blender_alchemy_ao.cli.parent import diagnosis
from blender_alchemy_ao.self_test.checks import Check, all_checks

pytestmark = pytest.mark.slow


@pytest.mark.installed
def test_doctor_reports_the_driver_or_its_absence(cli, blend):
    report = cli("doctor").stdout
    assert all(word in report for word in (bpy.app.version_string, "OPENGL", "Driver"))
    cli.environment["__EGL_VENDOR_LIBRARY_FILENAMES"] = str(cli.folder / "none.json")
    assert_one_line(cli("doctor"), "no usable GL driver", "libegl-mesa0")
    assert_one_line(cli("render", blend), blend, "no usable GL driver")


def test_a_missing_library_is_named_with_its_package():
    log = "ImportError: libXi.so.6: cannot open shared object file: No such file or directory"
    assert "install libxi6" in diagnosis.explain_start_failure(log, 1)


@pytest.mark.parametrize(
    ("system", "code", "word"), [("win32", 0xC0000005, "card's own driver"), ("darwin", -6, "Metal")]
)
def test_the_advice_fits_the_system(system, code, word):
    advice = diagnosis.explain_start_failure("", code, system)
    assert word in advice
    assert "Debian" not in advice


@pytest.mark.installed
def test_the_self_test_passes_and_covers_every_estimator(cli, scene):
    result = cli("doctor", "--self-test")
    assert result.returncode == 0, result.stdout
    assert result.stdout.endswith(" passed, 0 failed\n")
    for item in scene.alchemy_ao.bl_rna.properties["estimator"].enum_items:
        assert f"ok    {item.name}, corner" in result.stdout


def test_the_self_test_reports_a_wrong_picture_and_an_error():
    def flat_camera(stage):
        stage.scene.camera.scale.y = 0
        return stage.seen()

    corner = next(check for check in all_checks() if check.name == "Alchemy, corner")
    checks = [
        corner._replace(settings=corner.settings | {"scale": 0}),
        Check("Flat camera", flat_camera, 0, 1),
        corner,
    ]
    lines = []
    assert not self_test.run(lines.append, checks)
    assert [line.split()[0] for line in lines] == ["FAIL", "FAIL", "ok", "1"]
    assert "zero scale" in lines[1]
