"""The planner's logic: one waypoint at a time, from the latest strategy that is ready."""

from __future__ import annotations

import math
from collections.abc import Sequence, Set

import numpy as np

from psg_patrol.errors import listing
from psg_patrol.floor.poses import Pose
from psg_patrol.game import Game
from psg_patrol.game.calibration import pace_warning
from psg_patrol.game.timetable import Watch
from psg_patrol.live.planning.delays import driven, seconds_allowed
from psg_patrol.live.planning.plan_keeper import PlanKeeper
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.planning.site_availability import SiteAvailability
from psg_patrol.live.planning.state_file import Choices
from psg_patrol.live.planning.whereabouts import Whereabouts
from psg_patrol.live.team.member import Member
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import Settings, Solution, Strategy

_MISSES_WHEN_STUCK = 2


class Planning:
    """Keeps one waypoint open. Every method returns at once.

    Args:
        logged: the sites and times of the visits before a restart.
        choices, watch: what the operator and the hours say at the start.
        start: a strategy to optimise from.
        member: the robot's side of its team, if it has one.

    Attributes:
        waypoint: the site that the robot was last sent to, until it is visited or missed.
        errand: where that waypoint leads, if it is not the strategy's.
        availability: the sites that the robot may be sent to.
        preparation: takes requests for other strategies. The present one runs meanwhile.
    """

    def __init__(
        self,
        game: Game,
        options: PlannerOptions,
        client: TourClient,
        logged: Sequence[tuple[int, float]] = (),
        choices: Choices | None = None,
        watch: Watch | None = None,
        start: Solution | None = None,
        member: Member | None = None,
    ) -> None:
        self._game = game
        seed: int | list[int] | None = options.seed
        if options.seed is not None and logged:  # the same seed must not bring the same route again
            seed = [options.seed, round(abs(logged[-1][1]) * 1000)]
        self.availability = SiteAvailability(
            game, options.retry_after, choices or Choices(), watch or Watch()
        )
        self.robot = Whereabouts(game)
        for visit in logged:
            self.robot.visited(*visit)
        self.robot.is_placed = False
        rng = np.random.default_rng(seed)
        self.plans = PlanKeeper(game, options, self.availability, client, rng, start, member)
        self.preparation = self.plans.preparation
        self.waypoint: int | None = None
        self.errand: int | None = None
        self._first_site: int | None = None
        self._wanted: int | None = None  # the strategy's site, which a closed lane may lie before
        self._due, self._misses = math.inf, 0

    @property
    def settings(self) -> Settings | None:
        """Those of the strategy in use, with nothing left at ``auto``."""
        return self.plans.settings

    @property
    def position(self) -> int | None:
        """The site that was visited last."""
        return self.robot.position

    @property
    def is_halted(self) -> bool:
        """Whether the patrol is paused, or no site that is worth a visit can be tried now."""
        return self.availability.paused or not self.plans.open_destinations()

    @property
    def on_fallback(self) -> bool:
        """Whether the latest waypoint came from the strategy's fallback."""
        return self.plans.strategy is not None and self.plans.strategy.on_fallback

    def tick(self) -> bool:
        """Keep tours in stock, and take up a strategy that is ready; say whether one was."""
        return self.plans.tick(self.robot.last_visits)

    def new_waypoint(self, now: float = 0.0, shunned: Set[int] = frozenset()) -> int | None:
        """The next site, if the last waypoint is closed and there is somewhere to go.

        Args:
            shunned: the docks that the strategy is not to choose.
        """
        avoided, ways = self.availability.avoided, self.plans.ways
        if self.is_halted or self.is_void():
            self.drop()
        if self.waypoint is not None or self.is_halted:
            return None
        if (strategy := self.plans.usable_strategy()) is None:
            return None
        if not (avoided | self.availability.taken).issuperset(strategy.game.destinations):
            avoided |= self.availability.taken
        strategy.avoid(avoided | shunned)
        first, charging = self._first_site, strategy.charging
        if first is not None and first not in avoided and (not charging or charging.affords(first)):
            return self._open(first, first, None, now)
        site = self._next_site(strategy)
        if self.position is None and site in self._game.docks:
            docks = [dock for dock in self._game.docks if dock not in shunned]
            site = self.robot.nearest(ways.game, docks or [site])
        is_barred = ways.is_barred(self.position, site)
        stop = ways.first_stop(self.position, site, avoided) if is_barred else site
        return self._open(stop, site, self.position, now)

    def is_void(self) -> bool:
        """Whether the strategy's open waypoint is for a site or a dock that is now left out."""
        return self._wanted in self.availability.avoided | self.availability.closed

    def send(self, site: int, errand: int | None, now: float) -> int:
        """Open a waypoint that is not the strategy's, in place of any other."""
        self.drop()
        self._open(site, None, self.position, now)
        self.errand = errand
        return site

    def drop(self) -> None:
        """Close the waypoint, which the robot may be on its way to."""
        if self.waypoint is not None:
            self.robot.strayed.add(self.waypoint)
        self.take_back()

    def take_back(self) -> None:
        """Close a waypoint that the robot has not been told of."""
        self.waypoint = self.errand = self._wanted = None

    def is_stuck(self, now: float) -> bool:
        """Whether it misses site after site, or is too late for a trip from anywhere."""
        if self._misses >= _MISSES_WHEN_STUCK:
            return True
        if self.waypoint is None or now <= self._due:
            return False
        return now > self._due + seconds_allowed(self.plans.ways.game, None, self.waypoint) / 2

    def pose_for(self, index: int) -> Pose:
        """A waypoint's pose."""
        return self.robot.pose_for(index)

    def located(self, x: float, y: float) -> None:
        """Note where the robot is. Before its first visit, it makes for the nearest destination."""
        if not self.robot.is_placed and math.isfinite(x + y):
            self.robot.located(x, y)
            nearest = self.robot.nearest(self._game, self.preparation.game.destinations)
            is_on_patrol = self.errand is None and self._wanted not in self._game.docks
            if is_on_patrol and nearest not in (self.position, self.waypoint):
                self._first_site, self.waypoint, self._wanted = nearest, None, None

    def warnings(self, now: float = 0.0) -> list[str]:
        """How the robot fails to keep up with the model, if it does."""
        game, warnings = self._game, []
        if self.waypoint is not None and now > self._due:
            name = game.names[self.waypoint]
            warnings.append(f"the robot is {now - self._due:.0f} s overdue at {name}")
        if not (self.plans.strategy and self.robot.recent):
            return warnings
        if pace := pace_warning(game, driven(game, self.robot.recent)):
            warnings.append(pace)
        if late := self.plans.past_idle_limit():
            warnings.append(f"max_idle is exceeded at {listing(game.names[k] for k in late)}")
        return warnings

    def visited(self, site: int, seconds: float) -> None:
        """Note a visit. One to another site than the waypoint leaves the waypoint open."""
        if site == self.waypoint:
            self.drop()
        self.robot.visited(site, seconds)
        self._first_site, self._misses = None, 0
        self.availability.visited(site)
        if self.plans.strategy:
            self.plans.strategy.visited(site, int(self._game.to_slots(seconds)))

    def missed(self, site_to_blame: bool = True) -> None:
        """Note that the waypoint was not reached. Only a site that is to blame is let rest."""
        if self.plans.strategy and self._wanted is not None:
            self.plans.strategy.missed(self._wanted)
        if self.waypoint not in self._game.docks:
            self._misses += 1
        if site_to_blame:
            for site in {self.waypoint, self._wanted}:
                if site is not None:
                    self.availability.missed(site)
        self.drop()
        self._first_site = None

    def _open(self, site: int, wanted: int | None, start: int | None, now: float) -> int:
        self.waypoint, self._wanted = site, wanted
        self._due = now + seconds_allowed(self.plans.ways.game, start, site) if now else math.inf
        return site

    def _next_site(self, strategy: Strategy) -> int:
        """The strategy's next site, past those that the stop at the last one has served."""
        while self.robot.take_served(site := strategy.next_site()):
            strategy.visited(site, int(self._game.to_slots(self.robot.last_visits[site])))
        return site
