"""Runs the real Blender program, with the extension built and installed as a user would."""

import os
import signal
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCREEN = (1100, 800)


@dataclass(frozen=True)
class BlenderProgram:
    home: Path  # its preferences and extensions; under /tmp, which the installed program can see

    def start(self, *arguments: object, **variables: str) -> subprocess.Popen[str]:
        self.home.mkdir(parents=True, exist_ok=True)
        environment = os.environ | {"BLENDER_USER_RESOURCES": str(self.home)} | variables
        environment.pop("PYTHONPATH", None)
        return subprocess.Popen(
            [ROOT / "scripts" / "blender", *map(str, arguments)], env=environment, text=True,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True,
        )  # fmt: skip

    def run(
        self, *arguments: object, timeout: float = 200, **variables: str
    ) -> subprocess.CompletedProcess[str]:
        return finish(self.start(*arguments, **variables), timeout)

    def install_extension(self) -> Path:
        """Returns the zip."""
        archive = self.home / "alchemy_ao.zip"
        for command in (
            ("build", "--output-filepath", archive),
            ("install-file", "-r", "user_default", "-e", archive),
        ):
            result = self.run("--command", "extension", *command)
            if result.returncode:
                raise RuntimeError(result.stdout)
        return archive


def finish(process: subprocess.Popen[str], timeout: float) -> subprocess.CompletedProcess[str]:
    try:
        output = process.communicate(timeout=timeout)[0]
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        output = f"{process.communicate()[0]}\nStopped after {timeout} s"
    return subprocess.CompletedProcess(process.args, process.returncode, output)


@contextmanager
def virtual_display(folder: Path) -> Iterator[dict[str, str]]:
    """Starts Xvfb, with its screen as a file in `folder`, and yields the variables that lead to both."""
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor", "-fbdir", str(folder)]
    command += ["-screen", "0", f"{SCREEN[0]}x{SCREEN[1]}x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        assert server.stdout is not None
        try:
            yield {
                "DISPLAY": f":{server.stdout.readline().strip()}",
                "SCREEN_FILE": str(folder / "Xvfb_screen0"),
            }
        finally:
            server.terminate()


def window_arguments(scenario: str, folder: Path, size: tuple[int, int] = SCREEN) -> tuple[object, ...]:
    """Opens a window and plays a generator, named as module.function, with `harness.window`."""
    play = "import sys; sys.path[:0] = ['.', 'tests']; import harness.window as w; w.play(*sys.argv[-2:])"
    return "--window-geometry", 0, 0, *size, "--python-expr", play, "--", scenario, folder
