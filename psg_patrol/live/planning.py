"""The planner's logic: one waypoint at a time, from the latest strategy that is ready."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from psg_patrol.errors import listing
from psg_patrol.game import Game, Trace
from psg_patrol.game.calibration import pace_warning
from psg_patrol.live.parameters import Values, given, log_of
from psg_patrol.live.preparation import Plan, Preparation
from psg_patrol.live.remote_tours import TourClient
from psg_patrol.live.roster import STATE_ENDING, Roster
from psg_patrol.live.visit_log import beside
from psg_patrol.strategies import Settings

_VISITS_FOR_PACE = 60


class Planning:
    """Keeps one waypoint open. Every method returns at once.

    Args:
        logged: the sites and times of the visits before a restart.

    Attributes:
        waypoint: the site that the robot was last sent to, until it is visited or missed.
        roster: the sites that it may be sent to.
        preparation: takes requests for other strategies. The present one runs meanwhile.
    """

    def __init__(
        self,
        game: Game,
        values: Values,
        client: TourClient,
        logged: Sequence[tuple[int, float]] = (),
    ) -> None:
        self._game = game
        seed, log = given(values, "seed"), log_of(values)
        if seed is not None and logged:  # the same seed must not bring the same route again
            seed = [seed, round(abs(logged[-1][1]) * 1000)]
        self.roster = Roster(game, values["retry_after"], log and beside(log, STATE_ENDING))
        self._plan: Plan | None = None
        self._last_visits: dict[int, int] = {}
        self._recent: deque[tuple[float, int]] = deque(maxlen=_VISITS_FOR_PACE)
        self._first_site: int | None = None
        self.waypoint: int | None = None
        for visit in logged:
            self.visited(*visit)
        self._is_placed = False
        self.preparation = Preparation(game, values, client, np.random.default_rng(seed))

    @property
    def settings(self) -> Settings | None:
        """Those of the strategy in use, with nothing left at ``auto``."""
        return self._plan.settings if self._plan else None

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
    def on_fallback(self) -> bool:
        """Whether the latest waypoint came from the strategy's fallback."""
        return self._plan is not None and self._plan.strategy.on_fallback

    def tick(self) -> bool:
        """Keep tours in stock, and take up a strategy that is ready; say whether one was."""
        if self._plan:
            self._plan.tours.restock()
        plan = self.preparation.take()
        if plan is None:
            return False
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
