"""The game as the nodes get it: worked out by the first that asks, and read by all others."""

from __future__ import annotations

import os
from pathlib import Path

from psg_patrol.game import Game
from psg_patrol.options.groups import SitesOptions
from psg_patrol.values import user_path


def home_folder() -> Path:
    """Where the nodes keep files unless they are told otherwise."""
    return user_path(os.environ.get("ROS_HOME") or "~/.ros") / "psg_patrol"


def shared_game(options: SitesOptions) -> Game:
    """The game that ``options`` ask for."""
    return options.game(cache=home_folder() / ".cache")
