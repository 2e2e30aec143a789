"""Runs the self-test in a second Blender, so that the open file stays as it is, even if a driver crashes."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

import bpy

from .report import LINE_MARK

_MOST_SECONDS = 900
_SCRIPT = "import importlib, sys; importlib.import_module(sys.argv[-1]).main()"
_LAST_LINE = re.compile(r"\d+ passed, \d+ failed")


class SelfTest:
    def __init__(self, add_on: str) -> None:
        self.lines: list[str] = []
        self._deadline = time.monotonic() + _MOST_SECONDS
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._log = Path(self._folder.name) / "log"
        # The user's preferences are read, since they choose the GPU and its back end.
        command = [bpy.app.binary_path, "--background", "--addons", add_on, "--python-exit-code", "1"]
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*command, "--python-expr", _SCRIPT, "--", f"{__package__}.report"], stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )  # fmt: skip

    @property
    def has_passed(self) -> bool:
        return bool(self.lines) and self.lines[-1].endswith(" passed, 0 failed")

    def is_running(self) -> bool:
        """Also brings `lines` up to date."""
        if time.monotonic() > self._deadline:
            self._process.kill()
        code = self._process.poll()
        log = self._log.read_text("utf-8", "replace").splitlines()
        self.lines = [line.partition(LINE_MARK)[2] for line in log if LINE_MARK in line]
        if code is not None and not (self.lines and _LAST_LINE.fullmatch(self.lines[-1])):
            self.lines += [f"FAIL  Blender ended with code {code}. Its last words:", *log[-10:]]
        return code is None

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._folder.cleanup()
