"""Turning what was asked for into settings that are ready, without doing any work twice."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from psg_patrol.game import Game
from psg_patrol.live.planning.strategy_store import StrategyStore
from psg_patrol.live.team.member import Member
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import ALGORITHMS, Settings, Solution, TourSource, tune

_MOST_REMEMBERED = 8


class Request(NamedTuple):
    """A game, and the ``settings`` that the ``options`` give for the sites file's own."""

    game: Game
    options: PlannerOptions
    settings: Settings


class Tuner:
    """Remembers its latest results, and keeps those of minimax beside the log, if there is one.

    Attributes:
        start: the strategy in hand, from which a search sets out.
    """

    def __init__(
        self,
        base: Game,
        options: PlannerOptions,
        start: Solution | None,
        member: Member | None = None,
    ) -> None:
        self._base, self.start, self._member = base, start, member
        robot = member.name if member else ""
        self._store = StrategyStore(options.log, robot) if options.log else None
        self._done: dict[Request, Settings] = {}

    def known(self, request: Request) -> Settings | None:
        """The result, if it needs no search."""
        asked = self._asked(request)
        tuned = self._done.get(request, asked if asked.solution else None)
        if tuned is None and self._store and ALGORITHMS[asked.algorithm].optimised:
            tuned = self._store.load(request.game, asked, request.options)
        return tuned

    def tune(
        self,
        request: Request,
        known: Settings | None,
        progress: Callable[[int, int], None],
        tours: TourSource,
    ) -> Settings:
        """Work out all that is not ``known``. This may take long."""
        game, options, asked = request.game, request.options, self._asked(request)
        tuned = tune(
            game,
            known or asked,
            options.visibility,
            options.penalty,
            memory=options.memory,
            progress=progress,
            tours=tours,
            start=self.start,
        )
        self._done = dict([*self._done.items(), (request, tuned)][-_MOST_REMEMBERED:])
        if self._store and not known:
            self._store.save(game, asked, options, tuned)
        return tuned

    def _asked(self, request: Request) -> Settings:
        """A saved strategy fits only the sites file's own game, or a robot's own part of it."""
        if self._member and request.settings.algorithm == "minimax":
            return replace(request.settings, solution=self._member.saved_for(request.game))
        if request.game is self._base:
            return request.settings
        return replace(request.settings, solution=None)
