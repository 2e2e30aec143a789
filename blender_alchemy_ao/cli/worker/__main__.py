"""The child process: reads requests from stdin and writes events to stdout, one line of JSON each."""

import json
import os
import sys
import threading
import time
from contextlib import suppress

import psutil

from ..errors import InputError, UsageError
from ..events import Event
from ..job import Job

_WATCH_SECONDS = 0.2


def main() -> None:
    requests, events = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Blender prints freely, from C too, and a file's script may read.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_end_with, args=(int(sys.argv[1]),), daemon=True).start()

    def emit(event: Event) -> None:
        events.write(json.dumps(event).encode() + b"\n")
        events.flush()

    # Importing bpy can fail or abort, and the parent reads the log to say why.
    from . import session

    emit(Event("started", session.start()))
    for number, request in enumerate(map(json.loads, requests)):
        try:
            if request == "self-test":
                session.test_self(emit)
            elif request != "describe":
                session.render(Job(**request), emit, is_first=not number)
        except UsageError as error:
            emit(Event("fatal", str(error)))
        except InputError as error:
            emit(Event("failed", str(error)))
        except Exception as error:  # noqa: BLE001  (the parent shows it, as one line)
            emit(Event("failed", session.describe(error)))
        else:
            emit(Event("done"))
        if session.has_lost_the_gpu():
            break  # the command starts another process for the next input
    # The bpy module can hang in an orderly exit.
    os._exit(0)


def _end_with(parent: int) -> None:
    """Polls, since on Windows a thread that waits for stdin to close hangs the loading of NumPy."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main()
