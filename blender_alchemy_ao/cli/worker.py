"""The child process: reads a job from stdin and writes events to stdout, one line of JSON each."""

import json
import os
import sys
import threading

from .errors import InputError, UsageError
from .job import Job


def main() -> None:
    events = os.fdopen(os.dup(1), "w")
    # Blender prints freely, from C too.
    os.dup2(2, 1)

    def emit(kind: str, text: str = "") -> None:
        print(json.dumps([kind, text]), file=events, flush=True)

    fields = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_parent, daemon=True).start()

    # Importing bpy can fail or abort, and the parent reads the log to say why.
    from . import session

    emit("started", session.start())
    try:
        if fields:
            session.render(Job(**fields), emit)
    except UsageError as error:
        emit("fatal", str(error))
    except InputError as error:
        emit("failed", str(error))
    except Exception as error:  # noqa: BLE001  (the parent shows it, as one line)
        emit("failed", session.describe(error))
    else:
        emit("done")


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    main()
