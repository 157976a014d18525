"""When a launched process is started again, and in which order a patrol's processes end."""

from __future__ import annotations

from psg_patrol.errors import BAD_INPUT_STATUS
from psg_patrol.live.launching.graph import NodeSpec

VISIT_SOURCES = ("sim_robot", "direct_driver", "nav2_driver")
"""These end first, so that the robot stops and the others hear the last visit."""


class Lifetimes:
    """Keeps count of one patrol's processes, by name.

    Attributes:
        ending: whether the patrol is over.
    """

    def __init__(self, specs: list[NodeSpec]) -> None:
        self._specs = {spec.key: spec for spec in specs}
        self._running = set(self._specs)
        self._sources = {spec.key for spec in specs if spec.name in VISIT_SOURCES}
        self._needed: set[str] = set()
        self._asked_to_end: set[str] = set()
        self.ending = False

    @property
    def over(self) -> bool:
        """Whether the patrol has ended, and its last process too."""
        return self.ending and not self._running

    def add(self, name: str, needed: bool) -> None:
        """Count a program that is not one of our nodes. The patrol ends with a ``needed`` one."""
        self._running.add(name)
        if needed:
            self._needed.add(name)

    def exited(self, name: str, status: int) -> bool:
        """Note that a process has ended, and say whether to start it again."""
        self._running.discard(name)
        spec = self._specs.get(name)
        if spec and spec.restartable and status not in (0, BAD_INPUT_STATUS):
            return not self.ending
        if name in self._needed or (spec and spec.ends_patrol(status)):
            self.ending = True
        return False

    def restart(self, name: str) -> bool:
        """Count a crashed process as running again, unless the patrol has ended in the meantime."""
        if not self.ending:
            self._running.add(name)
        return not self.ending

    def next_to_end(self) -> list[str]:
        """The processes to ask to end now. Each is named only once."""
        if not self.ending:
            return []
        due = self._running & self._sources or self._running
        names = sorted(due - self._asked_to_end)
        self._asked_to_end.update(names)
        return names
