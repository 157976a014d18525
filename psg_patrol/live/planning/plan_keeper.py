"""Keeps the strategy in step with the situation: closed sites and lanes, and the hours."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.floor.closed_lanes import Lane
from psg_patrol.game import Game
from psg_patrol.game.situation import Games, Situation
from psg_patrol.game.timetable import Watch
from psg_patrol.live.planning.preparation import Plan, Preparation
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.planning.site_availability import SiteAvailability
from psg_patrol.live.planning.tuner import Request, Tuner
from psg_patrol.live.planning.ways import Ways
from psg_patrol.live.team.member import Member
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import Settings, Solution, Strategy
from psg_patrol.strategies.charging.tuning import require_chargeable


class PlanKeeper:
    """At each change it has a strategy prepared, from the one in hand, which goes on if it can.

    One that lacks a site goes on only until a stand-in is there. One that may take a closed lane
    does not go on at all.

    Attributes:
        lane_problem: why the lanes that were closed at the start had to be opened, if they had.
    """

    def __init__(
        self,
        game: Game,
        options: PlannerOptions,
        availability: SiteAvailability,
        client: TourClient,
        rng: np.random.Generator,
        start: Solution | None,
        member: Member | None = None,
    ) -> None:
        self._games, self._availability = member.games if member else Games(game), availability
        if member:
            game, availability.others = self._games.of(Situation()) or game, member.claims.others
        self._awaits_each_plan = bool(member and options.start_wait)
        self._plan: Plan | None = None
        self._takes_closed_lanes = False
        settings, self.lane_problem = options.settings(game), ""
        try:
            self._require_fit(availability.closed_lanes, settings)
        except PatrolError as error:
            availability.closed_lanes, self.lane_problem = frozenset(), str(error)
        self._situation = availability.situation()
        self._ways = Ways(self._games, availability.closed_lanes)
        self._game = self._games.of(self._situation)
        first = Request(self._game or self._ways.game, options, settings)
        tuner = Tuner(game, options, start, member)
        self.preparation = Preparation(game, first, tuner, client, rng)

    @property
    def strategy(self) -> Strategy | None:
        """The strategy in hand."""
        return self._plan.strategy if self._plan else None

    @property
    def settings(self) -> Settings | None:
        """Its settings."""
        return self._plan.settings if self._plan else None

    @property
    def ways(self) -> Ways:
        """The ways that are open now."""
        self._follow()
        return self._ways

    def open_destinations(self) -> set[int]:
        """The sites that are worth a visit, and can be tried now."""
        self._follow()
        return set(self._game.destinations if self._game else ()) - self._availability.avoided

    def usable_strategy(self) -> Strategy | None:
        """The strategy in hand, if it can be followed now."""
        self._follow()
        if self._plan is None or self._takes_closed_lanes:
            return None
        strategy = self._plan.strategy
        if self._awaits_each_plan and strategy.game is not self.preparation.game:
            return None
        has_work = not self._availability.avoided.issuperset(strategy.game.destinations)
        return strategy if has_work else None

    def past_idle_limit(self) -> list[int]:
        """The sites that had waited too long when the robot last arrived somewhere."""
        if self._plan is None or self._game is None:
            return []
        idle = self._plan.strategy.since_visit() - self._game.travel.dwells
        late: list[int] = np.flatnonzero(idle > self._game.idle_limits).tolist()
        return late

    def check_lanes(self, lanes: frozenset[Lane]) -> None:
        """Refuse to close lanes without which the patrol could not go on."""
        self._require_fit(lanes, self.preparation.settings)

    def expect(self, watch: Watch) -> None:
        """Prepare for hours that are to come."""
        if game := self._games.of(self._availability.situation(watch)):
            self.preparation.look_ahead(game)

    def is_ready_for(self, watch: Watch) -> bool:
        """Whether those hours could begin without any more work."""
        game = self._games.of(self._availability.situation(watch))
        return game is None or self.preparation.is_ready_for(game)

    def tick(self, last_visits: Mapping[int, float]) -> bool:
        """Keep tours in stock, and take up a strategy that is ready; say whether one was."""
        self._follow()
        if self._plan:
            self._plan.tours.restock()
        plan = self.preparation.take()
        if plan is None:
            return False
        if self._plan:
            plan.strategy.take_over(self._plan.strategy)
        else:
            for site, seconds in last_visits.items():
                plan.strategy.visited(site, int(plan.strategy.game.to_slots(seconds)))
        self._plan, self._takes_closed_lanes = plan, False
        self._availability.planned = frozenset(plan.strategy.game.destinations)
        return True

    def _require_fit(self, lanes: frozenset[Lane], settings: Settings) -> None:
        if lanes:
            game = self._games.with_closed(lanes)
            settings.require_fit(game.without_docks)
            require_chargeable(game)

    def _follow(self) -> None:
        situation = self._availability.situation()
        if situation == self._situation:
            return
        self._situation, self._game = situation, self._games.of(situation)
        self._ways = Ways(self._games, situation.closed_lanes)
        if self._game is None or self._game is self.preparation.game:
            return
        self.preparation.change_game(self._game)
        if self._plan is None:
            self.preparation.need_stand_in()
            return
        former = self._plan.strategy.game
        legs = former.travel.legs
        self._takes_closed_lanes = any(legs[a, b] or legs[b, a] for a, b in situation.closed_lanes)
        if self._takes_closed_lanes or not set(former.destinations) >= set(self._game.destinations):
            self.preparation.need_stand_in()
