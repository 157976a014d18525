"""The file beside the log in which the operator's choices outlive the planner."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any, NamedTuple

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.text.files import read_text, replacing
from psg_patrol.formats.text.json_tree import items, member, parse_json
from psg_patrol.formats.visit_log import beside, permissions_like
from psg_patrol.values import boolean, number

STATE_ENDING = "state.json"


class Choices(NamedTuple):
    """What the operator has said, by the sites' names.

    Attributes:
        park_at: the dock that was named for parking, if one was.
        alarms: each one's site, and the time of the last visit before it, if there was one.
    """

    paused: bool = False
    closed: tuple[str, ...] = ()
    parked: bool = False
    park_at: str = ""
    closed_lanes: tuple[tuple[str, str], ...] = ()
    alarms: tuple[tuple[str, float | None], ...] = ()


class StateFile:
    """Keeps the choices beside ``log``, if there is one.

    Attributes:
        choices: the latest.
        caveat: what to add to a reply to the operator, if they could not be written.
    """

    def __init__(self, log: Path | None, robot: str = "") -> None:
        self._log, self._robot, self.caveat = log, robot, ""
        self.choices = read_choices(log, robot) if log else Choices()

    def keep(self, choices: Choices) -> None:
        """Replace the file, if anything has changed."""
        if choices == self.choices:
            return
        self.choices, self.caveat = choices, ""
        if self._log is None:
            return
        path = beside(self._log, STATE_ENDING, self._robot)
        try:
            with replacing(path, permissions=permissions_like(self._log)) as stream:
                json.dump(choices._asdict(), stream, ensure_ascii=False)
        except PatrolError as error:
            self.caveat = f", but only until the planner restarts: {error}"


def read_choices(log: Path, robot: str = "") -> Choices:
    """What the file holds, if there is one. Only ``paused`` and ``closed`` must be in it."""
    path = beside(log, STATE_ENDING, robot)
    if not path.exists():
        return Choices()
    try:
        with located(path):
            root = parse_json(read_text(path))
            return Choices(
                boolean("paused", member(root, "paused")),
                tuple(str(name) for name in items(root, "closed")),
                boolean("parked", root.get("parked", False)),
                str(root.get("park_at", "")),
                tuple((str(start), str(end)) for start, end in _pairs(root, "closed_lanes")),
                tuple((str(site), _time(after)) for site, after in _pairs(root, "alarms")),
            )
    except PatrolError as error:
        raise PatrolError(f"{error}; delete it to patrol all sites") from None


def _pairs(root: dict[str, Any], key: str) -> list[list[Any]]:
    pairs = items(root, key) if key in root else []
    if not all(isinstance(pair, list) and len(pair) == 2 for pair in pairs):
        raise PatrolError(f"'{key}' must be a list of pairs")
    return pairs


def _time(value: Any) -> float | None:
    return None if value is None else number("an alarm's time", value)
