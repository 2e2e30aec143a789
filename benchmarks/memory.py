"""This process's peak memory."""

import re
import resource
from pathlib import Path


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if not status.exists():
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, ru_maxrss starts from the parent process's peak.
    return int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) / 1024
