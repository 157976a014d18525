"""The work at sites: each one's arrival is announced, and its task is run up to its time-out."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from psg_patrol.floor.tasks import Task
from psg_patrol.game import Site
from psg_patrol.live.driving.task_call import TaskCall


class Worker(Protocol):
    """What the work needs of ROS."""

    def announce(self, waypoint: int, site: Site) -> None:
        """Say that the robot stands at the site, and faces its heading."""

    def start(self, site: Site, task: Task) -> TaskCall:
        """Begin the site's task."""

    def report(self, site: Site, task: Task, failure: str, was_interrupted: bool) -> None:
        """Say how it went. It succeeded if there is no ``failure``."""


@dataclass
class _Running:
    site: Site
    task: Task
    call: TaskCall
    waited: float = 0.0


class SiteWork:
    """Serves one site after another. Without a ``worker`` there is nothing to do."""

    def __init__(self, worker: Worker | None) -> None:
        self._worker = worker
        self._waiting: deque[tuple[int, Site]] = deque()
        self._running: _Running | None = None

    @property
    def site(self) -> Site | None:
        """The site whose task is running."""
        return self._running.site if self._running else None

    def add(self, waypoint: int, sites: Iterable[Site]) -> None:
        """Take on sites at which the robot now stands."""
        self._waiting.extend((waypoint, site) for site in sites)

    def tick(self, passed: float) -> None:
        """Let seconds pass, and begin on the next site if the last one is done."""
        if self._running:
            self._follow(self._running, passed)
        while self._waiting and not self._running:
            self._serve(*self._waiting.popleft())

    def abandon(self, reason: str, unreached: Iterable[Site]) -> None:
        """Cancel the running task. It fails, as do those that wait, and those of ``unreached``."""
        if running := self._running:
            running.call.cancel()
            self._end(running.site, f"cut short, since {reason}", was_interrupted=True)
        for site in (*(site for _, site in self._waiting), *unreached):
            self._end(site, f"not begun, since {reason}", was_interrupted=True)
        self._waiting.clear()

    def _serve(self, waypoint: int, site: Site) -> None:
        if self._worker is None:
            return
        self._worker.announce(waypoint, site)
        if site.task:
            self._running = _Running(site, site.task, self._worker.start(site, site.task))
            self._follow(self._running, 0.0)

    def _follow(self, running: _Running, passed: float) -> None:
        running.waited += passed
        failure, timeout = running.call.poll(), running.task.timeout
        if failure is None and running.waited >= timeout:
            failure = running.call.hindrance or f"it did not end within {timeout:g} s"
            running.call.cancel()
        if failure is not None:
            self._end(running.site, failure)

    def _end(self, site: Site, failure: str, was_interrupted: bool = False) -> None:
        self._running = None
        if site.task and self._worker:
            self._worker.report(site, site.task, failure, was_interrupted)
