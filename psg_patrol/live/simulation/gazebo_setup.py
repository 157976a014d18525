"""Finding Gazebo, and keeping one simulation to itself."""

from __future__ import annotations

import os
import re
import secrets
import shutil
import subprocess
from collections.abc import Mapping

from psg_patrol.errors import PatrolError
from psg_patrol.formats.worlds.gazebo_releases import RELEASES, Release
from psg_patrol.values import choice

_PATIENCE = 60.0


def find_release(name: str = "auto") -> Release:
    """The release of that name. ``auto`` prefers the one that this ROS 2's bridge is built for."""
    if choice("gazebo", name, ("auto", *RELEASES)) != "auto":
        names = [name]
    elif os.environ.get("ROS_DISTRO") == "humble":
        names = ["fortress", "harmonic"]
    else:
        names = ["harmonic", "fortress"]
    for candidate in names:
        if _is_installed(RELEASES[candidate]):
            return RELEASES[candidate]
    tried = " or ".join(f"{n.title()} (`{' '.join(RELEASES[n].command)}`)" for n in names)
    raise PatrolError(f"found no Gazebo {tried}; install ros-$ROS_DISTRO-ros-gz")


def transport_environment(given: Mapping[str, str]) -> dict[str, str]:
    """A partition of its own, on loopback, unless the user has chosen. ROS's domain is no fence."""
    defaults = {"PARTITION": f"psg_patrol_{secrets.token_hex(4)}", "IP": "127.0.0.1"}
    environment = {}
    for name, default in defaults.items():
        value = given.get(f"GZ_{name}") or given.get(f"IGN_{name}") or default
        environment[f"GZ_{name}"] = environment[f"IGN_{name}"] = value
    return environment


def tether() -> list[str]:
    """What to put before a command so that it dies with us, even if we are killed."""
    return ["setpriv", "--pdeathsig", "KILL"] if shutil.which("setpriv") else []


def _is_installed(release: Release) -> bool:
    """The command alone proves nothing: Gazebo Classic has a ``gz``, and sdformat an ``ign``."""
    try:
        answer = subprocess.run(
            [*release.command, "--versions"], capture_output=True, timeout=_PATIENCE, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    majors = re.findall(rb"^(\d+)\.\d+\.\d+", answer.stdout, re.MULTILINE)
    return any(int(major) in release.versions for major in majors)
