"""The entry point of every node's executable."""

from __future__ import annotations

import importlib
import os
import sys
import threading

from psg_patrol.errors import BAD_INPUT_STATUS, PatrolError
from psg_patrol.live.launching import cues
from psg_patrol.nodes.support.signals import StopRequest

_THREAD_PATIENCE = 1.0


def main(executable: str) -> int:
    """Run the node in the module called ``executable`` until it is done or told to stop."""
    stop, status = StopRequest(), 0
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # leave the other cores to the robot
    try:
        if cues.wait(lambda: bool(stop)):
            _run(executable, stop)
    except PatrolError as error:
        print(f"{executable}: error: {error}", file=sys.stderr)
        status = BAD_INPUT_STATUS
    finally:
        stop.ignore_more()
    for thread in threading.enumerate():
        if thread.daemon or thread is threading.main_thread():
            continue
        thread.join(_THREAD_PATIENCE)
        if thread.is_alive():  # a long solver cannot be interrupted, and nobody needs its result
            os._exit(status)
    return status


def _run(executable: str, stop: StopRequest) -> None:
    from psg_patrol.nodes.support.base import ros_context

    with ros_context(sys.argv):
        importlib.import_module(f"psg_patrol.nodes.{executable}").NODE().run(stop)
