import os
import re
import tempfile
from pathlib import Path

# Before Blender starts: no test may touch the user's own preferences and presets.
_user_folder = tempfile.TemporaryDirectory()
os.environ["BLENDER_USER_RESOURCES"] = _user_folder.name

import bpy
import pytest
from hypothesis import HealthCheck, settings

import blender_alchemy_ao
from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device.programs import LOG_VARIABLE
from harness import building, rendering
from harness.portability import faults, metal, poison, stores, synchronization

FAILURES = Path(__file__).resolve().parents[1] / "out" / "failures"

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--scenes",
        type=Path,
        help="a folder of .blend, glTF and OBJ files to compare with Cycles",
    )
    parser.addoption("--seeds", default="0..11", help="the random scenes to render, as FIRST..LAST")
    parser.addoption(
        "--backend",
        choices=["OPENGL", "VULKAN"],
        help="the GPU back end that the engine must run on; VULKAN also validates barriers",
    )
    parser.addoption("--metal", action="store_true", help="type-check what these tests compile, as Metal")
    parser.addoption("--exhaustive", action="store_true", help="run every case of the costly tests")


def pytest_runtest_setup(item):
    if item.get_closest_marker("exhaustive") and not item.config.getoption("--exhaustive"):
        pytest.skip("runs with --exhaustive")


def pytest_configure(config):
    if config.getoption("--metal") and not hasattr(config, "workerinput"):
        os.environ[LOG_VARIABLE] = str(Path(_user_folder.name) / "programs")


def pytest_sessionfinish(session):
    config = session.config
    if config.getoption("--metal") and not hasattr(config, "workerinput"):
        variants = faults.logged_variants(Path(os.environ[LOG_VARIABLE]))
        found = metal.check(variants)
        config.get_terminal_writer().line(
            "\n" + faults.report("Metal", len(variants), found), red=bool(found)
        )
        if found:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(scope="session")
def validation(request):
    on_vulkan = request.config.getoption("--backend") == "VULKAN"
    return synchronization.Validation(Path(_user_folder.name)) if on_vulkan else None


@pytest.fixture(autouse=True)
def _no_missing_barrier(validation):
    yield
    if validation and (hazards := validation.new_hazards()):
        pytest.fail(f"{len(hazards)} accesses that no barrier orders. The first: {hazards[0]}")


@pytest.fixture(autouse=True)
def _no_target_was_stored_to():
    with stores.watched_stores():
        yield


@pytest.fixture(scope="session", autouse=True)
def engine(validation):
    blender_alchemy_ao.register()
    with poison.poisoned_textures():
        yield
    blender_alchemy_ao.unregister()


@pytest.fixture(autouse=True)
def scene(engine, request):
    rendering.latest.clear()
    work.clear()
    scene = building.reset()
    if request.node.get_closest_marker("plain_product"):
        building.assign(scene.alchemy_ao, **rendering.PLAIN)
    return scene


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.failed:
        for name, pixels in rendering.latest.items():
            FAILURES.mkdir(parents=True, exist_ok=True)
            rendering.to_picture(pixels).save(
                FAILURES / (re.sub(r"\W+", "_", f"{item.name} {name}") + ".png")
            )
    return report


def pytest_report_header():
    return f"bpy {bpy.app.version_string}"
