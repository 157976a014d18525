"""The work that the robot does at a site: a call to a service or an action of the user's."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from psg_patrol.errors import PatrolError, located
from psg_patrol.values import Range, number
from psg_patrol.values.records import entries, keep

TRIGGER = "std_srvs/srv/Trigger"
TASK_KEYS = ("name", "type", "request", "goal", "timeout")
_TIMEOUT = Range(0, 86_400, above=True)
_NAME = re.compile(r"(~?/)?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)
_TYPE = re.compile(r"[a-z]\w*/(srv|action)/[A-Z]\w*", re.ASCII)


@dataclass(frozen=True)
class Task:
    """A service or an action that is called at each visit.

    Attributes:
        name: its name in ROS.
        type: ``package/srv/Name`` or ``package/action/Name``.
        request: the fields of the request or the goal: text, numbers, bools, lists and mappings.
        timeout: how long the robot waits for it, in seconds.
    """

    name: str
    type: str = TRIGGER
    request: Mapping[str, Any] = field(default_factory=dict, hash=False)
    timeout: float = 30.0

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and _NAME.fullmatch(self.name)):
            raise PatrolError(
                f"a task's name must be a ROS name, such as camera/save_image, not {self.name!r}"
            )
        with located(f"task '{self.name}'"):
            if not (isinstance(self.type, str) and _TYPE.fullmatch(self.type)):
                raise PatrolError(
                    f"type must be package/srv/Name or package/action/Name, not {self.type!r}"
                )
            if self.type == TRIGGER and self.request:
                raise PatrolError(f"{TRIGGER} has no fields to set; give the task's type")
            timeout = number("timeout", self.timeout, _TIMEOUT)
            keep(self, request=_plain_fields(self.request), timeout=timeout)

    @property
    def is_action(self) -> bool:
        """Whether it is an action, and not a service."""
        return "/action/" in self.type

    @classmethod
    def parse(cls, value: Any) -> Task:
        """Read a mapping of the fields, where ``goal`` is ``request``; or a Trigger's name."""
        if isinstance(value, Task):
            return value
        if isinstance(value, str):
            return cls(value)
        given = entries("a task", value, TASK_KEYS, required=("name",))
        if "goal" in given:
            if "request" in given:
                raise PatrolError("give a task its request or its goal, not both")
            given["request"] = given.pop("goal")
        return cls(**given)

    def plain(self) -> str | dict[str, Any]:
        """As a file holds it."""
        if self == Task(self.name):
            return self.name
        plain: dict[str, Any] = {"name": self.name, "type": self.type}
        if self.request:
            plain["goal" if self.is_action else "request"] = _plain_fields(self.request)
        return plain | {"timeout": self.timeout}


def _plain_fields(request: Any) -> dict[str, Any]:
    """A copy that any of our files can hold."""
    problem = "its request or goal must map the fields' names to text, numbers, lists or mappings"
    if not isinstance(request, Mapping):
        raise PatrolError(problem)
    try:
        return dict(json.loads(json.dumps(dict(request), allow_nan=False)))
    except (TypeError, ValueError, RecursionError):
        raise PatrolError(problem) from None
