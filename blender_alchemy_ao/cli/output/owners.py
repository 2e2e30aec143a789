"""Names that say which process a temporary file belongs to, so that others know when it is abandoned.

Locks would tell the same, but many network disks do not share them between machines.
"""

import os
import re
import secrets
import socket
import zlib

import psutil

_TAG = re.compile(r"(?P<machine>[0-9a-f]{8})-(?P<pid>\d{1,9})-(?P<start>\d+)-[0-9a-f]{8}")
# Linux derives a process's start from the clock, which may be adjusted meanwhile.
_CLOCK_SLACK = 2


def new_tag() -> str:
    """No two calls give the same one."""
    return f"{_machine()}-{os.getpid()}-{psutil.Process().create_time():.0f}-{secrets.token_hex(4)}"


def has_ended(tag: str) -> bool | None:
    """None for a process on another machine, of which nothing is known here."""
    found = _TAG.fullmatch(tag)
    if not found or found["machine"] != _machine():
        return None
    try:
        process = psutil.Process(int(found["pid"]))
        is_another = abs(process.create_time() - int(found["start"])) > _CLOCK_SLACK
        return bool(is_another or process.status() == psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return True
    except psutil.AccessDenied:
        return None


def _machine() -> str:
    return f"{zlib.crc32(os.fsencode(socket.gethostname())):08x}"
