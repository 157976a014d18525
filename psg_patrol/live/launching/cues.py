"""Lets a launched node sleep, with neither ROS nor NumPy loaded, until its planner gives a cue.

A cue is a local socket that the planner holds open, so a node that is started again sees it too.
Only Linux has such sockets without a file. Elsewhere, and when started by hand, no node sleeps.
"""

from __future__ import annotations

import math
import os
import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress

UNDER_WAY = "under_way"
"""The first waypoint is out. Until then, the processor is left to the nodes that move the robot."""

TOURS_WANTED = "tours_wanted"

_PATIENCE = {UNDER_WAY: 5.0, TOURS_WANTED: math.inf}
_LOOK_EVERY = 0.1
_PATROL, _AWAITED = "PSG_PATROL_ID", "PSG_PATROL_CUE"

_given: dict[str, socket.socket] = {}


def environments(cues: dict[str, str]) -> dict[str, dict[str, str]]:
    """The variables for a new patrol's planner, and for the nodes that are to wait for ``cues``."""
    if sys.platform != "linux" or not cues:
        return {}
    patrol = {_PATROL: os.urandom(8).hex()}
    return {"planner": patrol} | {node: patrol | {_AWAITED: cue} for node, cue in cues.items()}


def give(cue: str) -> bool:
    """Give a cue, and say whether it is news to any node."""
    if cue in _given or _PATROL not in os.environ:
        return False
    _given[cue] = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    with suppress(OSError):  # a second planner that was started from the same environment
        _given[cue].bind(_address(cue))
    return True


def wait(is_stopped: Callable[[], bool]) -> bool:
    """Sleep until this node's cue, if it has one, and say whether the node is to start."""
    cue = os.environ.get(_AWAITED)
    if cue not in _PATIENCE:
        return True
    deadline = time.monotonic() + _PATIENCE[cue]
    while not _is_given(cue) and time.monotonic() < deadline:
        if is_stopped():
            return cue == UNDER_WAY  # an adversary still has its last word
        time.sleep(_LOOK_EVERY)
    return True


def _is_given(cue: str) -> bool:
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as probe:
        return probe.connect_ex(_address(cue)) == 0


def _address(cue: str) -> str:
    return f"\0psg_patrol/{os.environ.get(_PATROL)}/{cue}"
