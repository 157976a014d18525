"""The planner's logic: one waypoint at a time, from the latest strategy that is ready."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence

import numpy as np

from psg_patrol.errors import listing
from psg_patrol.floor.poses import Pose
from psg_patrol.formats.visit_log import beside
from psg_patrol.game import Game, Trace
from psg_patrol.game.calibration import pace_warning
from psg_patrol.live.planning.preparation import Plan, Preparation
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.planning.site_availability import STATE_ENDING, SiteAvailability
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import Settings, Strategy

_VISITS_FOR_PACE = 60
_SPARE_SECONDS, _SLOWEST = 20, 2
"""A waypoint is overdue after so many seconds, and so many times the model's."""


class Planning:
    """Keeps one waypoint open. Every method returns at once.

    Args:
        logged: the sites and times of the visits before a restart.

    Attributes:
        waypoint: the site that the robot was last sent to, until it is visited or missed.
        availability: the sites that it may be sent to.
        preparation: takes requests for other strategies. The present one runs meanwhile.
    """

    def __init__(
        self,
        game: Game,
        options: PlannerOptions,
        client: TourClient,
        logged: Sequence[tuple[int, float]] = (),
    ) -> None:
        self._game = game
        seed: int | list[int] | None = options.seed
        if options.seed is not None and logged:  # the same seed must not bring the same route again
            seed = [options.seed, round(abs(logged[-1][1]) * 1000)]
        log = options.log
        self.availability = SiteAvailability(
            game, options.retry_after, log and beside(log, STATE_ENDING)
        )
        self._plan: Plan | None = None
        self._last_visits: dict[int, int] = {}
        self._recent: deque[tuple[float, int]] = deque(maxlen=_VISITS_FOR_PACE)
        self._first_site: int | None = None
        self._first_heading = self._heading = 0.0
        self._seen_along: set[int] = set()  # visited with the last site, and not yet asked for
        self._due = math.inf
        self.waypoint: int | None = None
        for visit in logged:
            self.visited(*visit)
        self._is_placed = False
        self.preparation = Preparation(game, options, client, np.random.default_rng(seed))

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
        """Whether the patrol is paused, or no site that is worth a visit can be tried now."""
        avoided = self.availability.closed | self.availability.blocked
        return self.availability.paused or avoided.issuperset(self._game.destinations)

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

    def new_waypoint(self, now: float = 0.0) -> int | None:
        """The next site, if the last waypoint is closed and there is somewhere to go."""
        avoided = self.availability.closed | self.availability.blocked
        if self.is_halted or self.waypoint in avoided:
            self.waypoint = None
        if self.waypoint is not None or self._plan is None or self.is_halted:
            return None
        self._plan.strategy.avoid(avoided)
        usable = self._first_site is not None and self._first_site not in avoided
        self.waypoint = self._first_site if usable else self._next_site(self._plan.strategy)
        trips = self._game.to_seconds(self._game.travel.slots[:, self.waypoint])
        expected = trips.max() if usable or self.position is None else trips[self.position]
        self._due = now + _SPARE_SECONDS + _SLOWEST * float(expected) if now else math.inf
        return self.waypoint

    def pose_for(self, index: int) -> Pose:
        """A waypoint's pose. It faces the site's yaw, or else the way that needs no turn."""
        site, travel, start = self._game.layout.sites[index], self._game.travel, self.position
        if site.yaw is not None:
            self._heading = site.yaw
        elif index == self._first_site or start is None:
            self._heading = self._first_heading
        elif start not in travel.spots[index]:  # a stay keeps its heading
            self._heading = travel.heading(start, index)
        return Pose(site.x, site.y, self._heading)

    def _next_site(self, strategy: Strategy) -> int:
        """The strategy's next site, past those that the stop at the last one has served."""
        while (site := strategy.next_site()) in self._seen_along:
            if not self._game.travel.shares_wait(self._recent[-1][1], site):
                break
            self._seen_along.remove(site)
            strategy.visited(site, self._last_visits[site])
        return site

    def located(self, x: float, y: float) -> None:
        """Note where the robot is. Before its first visit, it makes for the nearest destination."""
        if not self._is_placed and math.isfinite(x + y):
            east, north = (self._game.travel.places - (x, y)).T
            sites = self._game.destinations
            nearest = sites[int(np.hypot(east, north)[sites].argmin())]
            self._is_placed, self._first_heading = True, math.atan2(north[nearest], east[nearest])
            if nearest not in (self.position, self.waypoint):
                self._first_site, self.waypoint = nearest, None

    def forget_times(self) -> None:
        """Drop the earlier visits, because the clock went back."""
        self._last_visits.clear()
        self._recent.clear()
        self._seen_along.clear()

    def warnings(self, now: float = 0.0) -> list[str]:
        """How the robot fails to keep up with the model, if it does."""
        game, warnings = self._game, []
        if self.waypoint is not None and now > self._due:
            name = game.names[self.waypoint]
            warnings.append(f"the robot is {now - self._due:.0f} s overdue at {name}")
        if not (self._plan and self._recent):
            return warnings
        idle = self._plan.strategy.since_visit() - game.travel.dwells
        late = [game.names[site] for site in np.flatnonzero(idle > game.idle_limits)]
        times, sites = zip(*self._recent, strict=True)
        if pace := pace_warning(game, Trace(times, sites)):
            warnings.append(pace)
        if late:
            warnings.append(f"max_idle is exceeded at {listing(late)}")
        return warnings

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit. One to another site than the waypoint leaves the waypoint open."""
        then, before = self._recent[-1] if self._recent else (None, site)
        if then == seconds and before in self._game.travel.spots[site]:
            self._seen_along = (self._seen_along | {before}) - {site}
        else:
            self._seen_along = set()
        self._last_visits.pop(site, None)
        slot = self._last_visits[site] = int(self._game.to_slots(seconds))
        self._recent.append((seconds, site))
        self._is_placed, self._first_site = True, None
        self.availability.visited(site)
        if self._plan:
            self._plan.strategy.visited(site, slot)
        if site == self.waypoint:
            self.waypoint = None

    def missed(self, site_to_blame: bool = True) -> None:
        """Note that the waypoint was not reached. Only a site that is to blame is let rest."""
        if self._plan and self.waypoint is not None:
            self._plan.strategy.missed(self.waypoint)
            if site_to_blame:
                self.availability.missed(self.waypoint)
        self.waypoint = self._first_site = None
