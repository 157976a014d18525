"""The planner's logic: one waypoint at a time, and new strategies prepared in the background."""

from __future__ import annotations

import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from psg_patrol.game import Game
from psg_patrol.live.parameters import Values, given, settings_of
from psg_patrol.strategies import Settings, Strategy, make_strategy, tune


class _Job(NamedTuple):
    result: Future[tuple[Settings, Strategy]]
    abandoned: threading.Event


class Planning:
    """Keeps one waypoint open. Every method returns at once.

    Attributes:
        settings: those of the strategy in use, with nothing left at ``auto``.
        waypoint: the site that the robot was last sent to, until it is visited or missed.
    """

    def __init__(self, game: Game, values: Values) -> None:
        self._game = game
        self._rng = np.random.default_rng(given(values, "seed"))
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._job: _Job | None = None
        self._strategy: Strategy | None = None
        self._last_visit: tuple[int, int] | None = None
        self.settings: Settings | None = None
        self.waypoint: int | None = None
        self.request(values)

    def request(self, values: Values) -> None:
        """Start to prepare the strategy that ``values`` ask for. The present one runs meanwhile."""
        settings = settings_of(values)
        self._abandon()
        abandoned = threading.Event()
        self._job = _Job(self._worker.submit(self._prepare, settings, values, abandoned), abandoned)

    def switch_if_ready(self) -> bool:
        """Take up the requested strategy if it is prepared, and say whether that happened."""
        if self._job is None or not self._job.result.done():
            return False
        job, self._job = self._job, None
        self.settings, strategy = job.result.result()
        if self._strategy:
            strategy.take_over(self._strategy)
        elif self._last_visit:
            strategy.visited(*self._last_visit)
        self._strategy = strategy
        return True

    def new_waypoint(self) -> int | None:
        """The next site, if the last waypoint is closed and there is a strategy."""
        if self.waypoint is not None or self._strategy is None:
            return None
        self.waypoint = self._strategy.next_site()
        return self.waypoint

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit. One to another site than the waypoint leaves the waypoint open."""
        self._last_visit = site, int(self._game.to_slots(seconds))
        if self._strategy:
            self._strategy.visited(*self._last_visit)
        if site == self.waypoint:
            self.waypoint = None

    def missed(self) -> None:
        """Note that the waypoint could not be reached."""
        if self._strategy and self.waypoint is not None:
            self._strategy.missed(self.waypoint)
        self.waypoint = None

    def close(self) -> None:
        """Stop the background work."""
        self._abandon()
        self._worker.shutdown()

    def _abandon(self) -> None:
        if self._job:
            self._job.abandoned.set()
            self._job.result.cancel()
            self._job = None

    def _prepare(
        self, settings: Settings, values: Values, abandoned: threading.Event
    ) -> tuple[Settings, Strategy]:
        def stop_if_abandoned(done: int, total: int) -> None:
            if abandoned.is_set():
                raise CancelledError

        tuned = tune(
            self._game,
            settings,
            values["visibility"],
            given(values, "penalty"),
            memory=values["memory"],
            progress=stop_if_abandoned,
        )
        return tuned, make_strategy(self._game, tuned, self._rng)
