"""The planner's logic: one waypoint at a time, and new strategies prepared in the background."""

from __future__ import annotations

import threading
import time
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psg_patrol.game import Game
from psg_patrol.live.parameters import Values, given, settings_of
from psg_patrol.live.remote_tours import PatientTours, RemoteTours, TourClient
from psg_patrol.strategies import ALGORITHMS, Settings, Strategy, make_strategy, tune
from psg_patrol.strategies.settings import STAND_IN
from psg_patrol.strategies.tuning import candidates


@dataclass(frozen=True)
class _Plan:
    settings: Settings
    strategy: Strategy
    tours: RemoteTours


class _Job(NamedTuple):
    asked: Settings
    plan: Future[_Plan]
    abandoned: threading.Event


class Planning:
    """Keeps one waypoint open. Every method returns at once.

    Optimising takes a while, and the inference server may be absent. At the start there is no
    other strategy to run meanwhile, so after ``start_wait`` a simple one stands in.

    Attributes:
        waypoint: the site that the robot was last sent to, until it is visited or missed.
    """

    def __init__(self, game: Game, values: Values, client: TourClient) -> None:
        self._game = game
        self._client = client
        self._rng = np.random.default_rng(given(values, "seed"))
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._job: _Job | None = None
        self._plan: _Plan | None = None
        self._last_visit: tuple[int, int] | None = None
        self.waypoint: int | None = None
        self._stand_in: Future[_Plan] | None = None
        self._stand_in_at = time.monotonic() + values["start_wait"]
        self._progress = 0
        settings = settings_of(values, game)
        row = ALGORITHMS[settings.algorithm]
        if row.uses_network or (row.optimised and not settings.solution):
            simple = STAND_IN if row.optimised else candidates(game, settings)[0]
            self._stand_in = self._worker.submit(self._build, simple)
        self._submit(settings, values)

    @property
    def settings(self) -> Settings | None:
        """Those of the strategy in use, with nothing left at ``auto``."""
        return self._plan.settings if self._plan else None

    @property
    def preparing(self) -> Settings | None:
        """Those of the strategy that was asked for, until it is in use."""
        return self._job.asked if self._job else None

    @property
    def progress(self) -> int:
        """How far that preparation has come, in percent."""
        return self._progress if self._job else 100

    @property
    def on_fallback(self) -> bool:
        """Whether the latest waypoint came from the strategy's fallback."""
        return self._plan is not None and self._plan.strategy.on_fallback

    def request(self, values: Values) -> None:
        """Start to prepare the strategy that ``values`` ask for. The present one runs meanwhile."""
        self._submit(settings_of(values, self._game), values)

    def tick(self) -> bool:
        """Keep tours in stock, and take up a strategy that is ready; say whether one was."""
        if self._plan:
            self._plan.tours.restock()
        if self._job and self._job.plan.done():
            ready, self._job = self._job.plan, None
        elif self._stand_in and self._stand_in.done() and time.monotonic() >= self._stand_in_at:
            ready = self._stand_in
        else:
            return False
        plan, self._stand_in = ready.result(), None
        if self._plan:
            plan.strategy.take_over(self._plan.strategy)
        elif self._last_visit:
            plan.strategy.visited(*self._last_visit)
        self._plan = plan
        return True

    def new_waypoint(self) -> int | None:
        """The next site, if the last waypoint is closed and there is a strategy."""
        if self.waypoint is not None or self._plan is None:
            return None
        self.waypoint = self._plan.strategy.next_site()
        return self.waypoint

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit. One to another site than the waypoint leaves the waypoint open."""
        self._last_visit = site, int(self._game.to_slots(seconds))
        if self._plan:
            self._plan.strategy.visited(*self._last_visit)
        if site == self.waypoint:
            self.waypoint = None

    def missed(self) -> None:
        """Note that the waypoint could not be reached."""
        if self._plan and self.waypoint is not None:
            self._plan.strategy.missed(self.waypoint)
        self.waypoint = None

    def close(self) -> None:
        """Ask the background work to stop. A solver that is running finishes first."""
        self._abandon()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _submit(self, settings: Settings, values: Values) -> None:
        self._abandon()
        abandoned, self._progress = threading.Event(), 0
        plan = self._worker.submit(self._prepare, settings, values, abandoned)
        self._job = _Job(settings, plan, abandoned)

    def _abandon(self) -> None:
        if self._job:
            self._job.abandoned.set()
            self._job.plan.cancel()
            self._job = None

    def _build(self, settings: Settings) -> _Plan:
        tours = RemoteTours(self._client)
        return _Plan(settings, make_strategy(self._game, settings, self._rng, tours), tours)

    def _prepare(self, settings: Settings, values: Values, abandoned: threading.Event) -> _Plan:
        def stop_if_abandoned() -> None:
            if abandoned.is_set():
                raise CancelledError

        def progress(done: int, total: int) -> None:
            stop_if_abandoned()
            self._progress = 100 * done // total

        tuned = tune(
            self._game,
            settings,
            values["visibility"],
            given(values, "penalty"),
            memory=values["memory"],
            progress=progress,
            tours=PatientTours(self._client, stop_if_abandoned),
        )
        plan = self._build(tuned)
        plan.tours.wait_until_stocked(stop_if_abandoned)
        return plan
