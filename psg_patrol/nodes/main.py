"""The entry point of every node's executable."""

from __future__ import annotations

import importlib
import sys

from psg_patrol.errors import BAD_INPUT_STATUS, PatrolError
from psg_patrol.nodes.signals import StopRequest


def main(executable: str) -> int:
    """Run the node in the module called ``executable`` until it is done or told to stop."""
    stop = StopRequest()
    try:
        from psg_patrol.nodes.base import ros_context

        with ros_context(sys.argv):
            importlib.import_module(f"psg_patrol.nodes.{executable}").NODE().run(stop)
    except PatrolError as error:
        print(f"{executable}: error: {error}", file=sys.stderr)
        return BAD_INPUT_STATUS
    finally:
        stop.ignore_more()
    return 0
