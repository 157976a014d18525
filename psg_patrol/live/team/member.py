"""One robot's side of a team: its game, its options, and its claims."""

from __future__ import annotations

import logging
from dataclasses import replace

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game, robot_game
from psg_patrol.game.situation import Games, Situation
from psg_patrol.game.teams.parts import absolute_penalty
from psg_patrol.game.teams.robots import out_of_reach
from psg_patrol.live.team.claims import Claims
from psg_patrol.live.team.division import Division
from psg_patrol.live.team.peers import Peers
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import Settings, Solution
from psg_patrol.strategies.charging.tuning import require_chargeable
from psg_patrol.strategies.teams.solution import VISIBILITY


class Member:
    """The robot called ``name``, in the team that ``options`` name for ``team_game``.

    Attributes:
        game: the whole game at its speed.
        out_of_reach: the sites that are too far for its battery.
    """

    def __init__(self, team_game: Game, options: PlannerOptions, name: str, peers: Peers) -> None:
        self._team_game, self._first_options = team_game, options
        self.name, self.peers = name, peers
        division = Division(team_game, options)
        (robot,) = (robot for robot in division.robots if robot.name == name)
        division.require_fit(robot)
        self._saved = division.saved.get(name)
        self.game = robot_game(team_game, robot)
        self.games = _CoverGames(self.game)
        self.out_of_reach = frozenset(out_of_reach(team_game, robot))
        self.claims = Claims(team_game, division, name, peers.timeout / 2)

    def reloaded(self, team_game: Game) -> Member:
        """The same robot among other sites."""
        return Member(team_game, self._first_options, self.name, self.peers)

    def options_for_part(self, asked: PlannerOptions) -> PlannerOptions:
        """What to plan a part with. A penalty such as 0.5x is of the whole game's loop payoff."""
        if asked.strategy_file not in ("", self._first_options.strategy_file):
            raise PatrolError(
                "a team's strategy_file also divides the sites; start all planners again with it"
            )
        return replace(
            asked,
            penalty=str(absolute_penalty(self._team_game, asked.penalty)),
            visibility=VISIBILITY if asked.visibility == "full" else asked.visibility,
            strategy_file="",
        )

    def saved_for(self, game: Game) -> Solution | None:
        """The saved strategy, if ``game`` is that of the robot's own part with nothing closed."""
        if self._saved is None or game.travel is not self.game.travel:
            return None
        fits = self._saved.chain.game.layout.sites == game.without_docks.layout.sites
        return self._saved if fits else None


class _CoverGames(Games):
    """One robot may be unable to keep a ``max_idle`` that was meant for a team. It does without."""

    def _derive(self, situation: Situation) -> Game | None:
        game = super()._derive(situation)
        if game is None or not game.has_idle_limits:
            return game
        try:
            Settings("tour").require_fit(game.without_docks)
            require_chargeable(game)
        except PatrolError:
            if situation != Situation():
                logging.getLogger(__name__).warning(
                    "one robot cannot keep max_idle at these %d sites, so it patrols them without",
                    len(game.destinations),
                )
            sites = [replace(site, max_idle=None) for site in game.layout.sites]
            return Game(replace(game.layout, sites=sites, max_idle=None), game.travel)
        return game
