"""The planner's logic: one waypoint at a time, and new strategies prepared in the background."""

from __future__ import annotations

import math
import threading
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from psg_patrol.errors import listing
from psg_patrol.game import Game, Trace
from psg_patrol.game.calibration import pace_warning
from psg_patrol.live.parameters import Values, given, log_of, settings_of
from psg_patrol.live.remote_tours import PatientTours, RemoteTours, TourClient
from psg_patrol.live.roster import STATE_ENDING, Roster
from psg_patrol.live.visit_log import beside
from psg_patrol.strategies import ALGORITHMS, Settings, Strategy, make_strategy, tune
from psg_patrol.strategies.settings import STAND_IN
from psg_patrol.strategies.tuning import candidates

_VISITS_FOR_PACE = 60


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

    Args:
        logged: the sites and times of the visits before a restart.

    Attributes:
        waypoint: the site that the robot was last sent to, until it is visited or missed.
        roster: the sites that it may be sent to.
    """

    def __init__(
        self,
        game: Game,
        values: Values,
        client: TourClient,
        logged: Sequence[tuple[int, float]] = (),
    ) -> None:
        self._game = game
        self._client = client
        seed, log = given(values, "seed"), log_of(values)
        if seed is not None and logged:  # the same seed must not bring the same route again
            seed = [seed, round(abs(logged[-1][1]) * 1000)]
        self._rng = np.random.default_rng(seed)
        self.roster = Roster(game, values["retry_after"], log and beside(log, STATE_ENDING))
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._job: _Job | None = None
        self._plan: _Plan | None = None
        self._last_visits: dict[int, int] = {}
        self._recent: deque[tuple[float, int]] = deque(maxlen=_VISITS_FOR_PACE)
        self._first_site: int | None = None
        self.waypoint: int | None = None
        for visit in logged:
            self.visited(*visit)
        self._is_placed = False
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
    def position(self) -> int | None:
        """The site that was visited last."""
        return self._recent[-1][1] if self._recent else None

    @property
    def is_halted(self) -> bool:
        """Whether the patrol is paused, or no site can be tried now."""
        roster = self.roster
        return roster.paused or len(roster.closed | roster.blocked) == self._game.size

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
        else:
            for visit in self._last_visits.items():
                plan.strategy.visited(*visit)
        self._plan = plan
        return True

    def new_waypoint(self) -> int | None:
        """The next site, if the last waypoint is closed and there is somewhere to go."""
        avoided = self.roster.closed | self.roster.blocked
        if self.is_halted or self.waypoint in avoided:
            self.waypoint = None
        if self.waypoint is not None or self._plan is None or self.is_halted:
            return None
        self._plan.strategy.avoided = avoided
        usable = self._first_site is not None and self._first_site not in avoided
        self.waypoint = self._first_site if usable else self._plan.strategy.next_site()
        return self.waypoint

    def located(self, x: float, y: float) -> None:
        """Note where the robot is. Before its first visit, it makes for the nearest site."""
        if not self._is_placed and math.isfinite(x + y):
            nearest = int(np.hypot(*(self._game.travel.places - (x, y)).T).argmin())
            self._is_placed = True
            if nearest not in (self.position, self.waypoint):
                self._first_site, self.waypoint = nearest, None

    def forget_times(self) -> None:
        """Drop the earlier visits, because the clock went back."""
        self._last_visits.clear()
        self._recent.clear()

    def warnings(self) -> list[str]:
        """How the robot fails to keep up with the model, if it does."""
        game = self._game
        if not (self._plan and self._recent):
            return []
        idle = self._plan.strategy.since_visit() - game.travel.dwell
        late = [game.names[site] for site in np.flatnonzero(idle > game.idle_limits)]
        times, sites = zip(*self._recent, strict=True)
        pace = pace_warning(game, Trace(times, sites))
        return [pace, f"max_idle is exceeded at {listing(late)}" * bool(late)]

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit. One to another site than the waypoint leaves the waypoint open."""
        self._last_visits.pop(site, None)
        slot = self._last_visits[site] = int(self._game.to_slots(seconds))
        self._recent.append((seconds, site))
        self._is_placed, self._first_site = True, None
        self.roster.visited(site)
        if self._plan:
            self._plan.strategy.visited(site, slot)
        if site == self.waypoint:
            self.waypoint = None

    def missed(self) -> None:
        """Note that the waypoint could not be reached."""
        if self._plan and self.waypoint is not None:
            self._plan.strategy.missed(self.waypoint)
            self.roster.missed(self.waypoint)
        self.waypoint = self._first_site = None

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
