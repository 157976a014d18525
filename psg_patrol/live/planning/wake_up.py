"""Lets ``gpn_server`` sleep, with neither ROS nor NumPy loaded, until its planner needs it.

The two processes find the name of a local socket in their environment. Any datagram wakes.
"""

from __future__ import annotations

import os
import socket
import sys
from collections.abc import Callable
from contextlib import suppress

_VARIABLE = "PSG_PATROL_WAKE_UP"
_LOOK_UP_EVERY = 0.2


def new_environment() -> dict[str, str]:
    """The variables for one such pair. Only Linux has sockets that leave no file behind."""
    return {_VARIABLE: f"psg_patrol_{os.urandom(8).hex()}"} if sys.platform == "linux" else {}


def wait(give_up: Callable[[], bool]) -> bool:
    """Sleep until called, and say whether that happened. Without a caller, do not sleep."""
    if not (name := os.environ.get(_VARIABLE)):
        return True
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as bell:
        bell.bind(f"\0{name}")
        bell.settimeout(_LOOK_UP_EVERY)
        while not give_up():
            with suppress(TimeoutError):
                bell.recv(1)
                return True
    return False


def call() -> bool:
    """Wake the server, and say whether it was asleep."""
    if not (name := os.environ.get(_VARIABLE)):
        return False
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as bell, suppress(OSError):
        bell.sendto(b"!", socket.MSG_DONTWAIT, f"\0{name}")
        return True
    return False
