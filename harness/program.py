"""Runs the real Blender program, with the extension built and installed as a user would."""

import os
import signal
import subprocess
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCREEN = (1100, 800)
INPUT_FILE = "input"  # in which a scenario leaves arguments for xdotool, which Blender's own Debian lacks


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
        return _finish(self.start(*arguments, **variables), timeout)

    def play(
        self,
        scenario: str,
        folder: Path,
        *options: object,
        size: tuple[int, int] = SCREEN,
        timeout: float = 240,
        **variables: str,
    ) -> subprocess.CompletedProcess[str]:
        """Opens a window and plays a generator, named as module.function, with `harness.window`."""
        script = (
            "import sys; sys.path[:0] = ['.', 'tests']; import harness.window as w; w.play(*sys.argv[-2:])"
        )
        arguments = (
            *options,
            "--window-geometry",
            0,
            0,
            *size,
            "--python-expr",
            script,
            "--",
            scenario,
            folder,
        )
        with _virtual_display(folder) as display, ThreadPoolExecutor(1) as thread:
            playing = thread.submit(_finish, self.start(*arguments, **display | variables), timeout)
            while not playing.done():
                time.sleep(0.01)
                if (request := folder / INPUT_FILE).exists():
                    command = ["xdotool", *request.read_text().split()]
                    subprocess.run(command, env=os.environ | display, check=True, timeout=10)
                    request.unlink()
            return playing.result()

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


def _finish(process: subprocess.Popen[str], timeout: float) -> subprocess.CompletedProcess[str]:
    try:
        output = process.communicate(timeout=timeout)[0]
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        output = f"{process.communicate()[0]}\nStopped after {timeout} s"
    return subprocess.CompletedProcess(process.args, process.returncode, output)


@contextmanager
def _virtual_display(folder: Path) -> Iterator[dict[str, str]]:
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
