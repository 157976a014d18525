"""A team's saved strategy: version 2 of the strategy file, with a chain for each part."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

from psg_patrol.errors import PatrolError, listing, located, unknown
from psg_patrol.formats import strategy_file
from psg_patrol.formats.strategy_file import FORMAT, MEND, TEAM_VERSION
from psg_patrol.formats.text.json_tree import items, member
from psg_patrol.game import Game
from psg_patrol.game.teams.parts import part_game
from psg_patrol.game.teams.robots import Robot, Robots, parse_robots, slowest
from psg_patrol.game.teams.spaced_loop import SpacedLoop
from psg_patrol.strategies.teams.solution import Part, TeamSolution

_MARKS = ("lower_bound", "spaced_loop")


def write_team_strategy(stream: IO[str], team: TeamSolution) -> None:
    """Write the parts, with enough of the game to tell later whether they still fit."""
    game = team.game.without_docks
    head = {"format": FORMAT, "version": TEAM_VERSION}
    head["figures"] = [figures._asdict() for figures in team.figures]
    head["robots"] = [{"name": robot.name, "speed": robot.speed} for robot in team.robots]
    parts = [
        {"robots": [robot.name for robot in part.robots]}
        | {"sites": [game.names[site] for site in part.sites]}
        | strategy_file.figures_record(part.solution)
        | strategy_file.chain_record(part.solution.chain)
        for part in team.parts
    ]
    strategy_file.write_record(stream, head | strategy_file.game_record(game) | {"parts": parts})


def holds_a_team(path: str | Path, game: Game) -> bool:
    """Whether a saved strategy for ``game`` is a team's."""
    with located(path):
        return strategy_file.is_of_a_team(strategy_file.saved_root(path, game.without_docks))


def read_team_strategy(path: str | Path, game: Game, robots: Robots | None = None) -> TeamSolution:
    """Read a team's strategy for the sites of ``game``, and for just these ``robots`` if given."""
    asked = None if robots is None else parse_robots(robots)
    with located(path):
        root = strategy_file.saved_root(path, game.without_docks)
        if not strategy_file.is_of_a_team(root):
            raise PatrolError(f"is the strategy of one robot, and not of a team; {MEND} --robots")
        entries = items(root, "robots")
        team = parse_robots([Robot(member(e, "name"), e.get("speed")) for e in entries])
        if asked and _speeds(game, asked) != _speeds(game, team):
            raise PatrolError(
                f"was made for the robots {','.join(map(str, team))}; name just those, or {MEND}"
            )
        parts = []
        for place, entry in enumerate(items(root, "parts"), 1):
            with located(f"part {place}"):
                parts.append(_part(entry, game, team))
        _require_whole(game, team, parts)
        rows = [strategy_file.numbers_in(row, _MARKS) for row in items(root, "figures")]
        penalties = {tuple(at.penalty for at in part.solution.figures) for part in parts}
        if [len(each) for each in penalties] != [len(rows)]:
            raise PatrolError(f"its parts and figures are for different penalties; {MEND}")
        bounds, yardsticks = ([row[key] for row in rows] for key in _MARKS)
        return TeamSolution(game, team, tuple(parts), bounds, yardsticks)


def _speeds(game: Game, robots: Sequence[Robot]) -> dict[str, float]:
    return {robot.name: robot.speed_in(game) for robot in robots}


def _part(entry: Any, game: Game, team: Sequence[Robot]) -> Part:
    by_name, names = {robot.name: robot for robot in team}, items(entry, "robots")
    for name in names:
        if str(name) not in by_name:
            raise unknown("robot", name, by_name)
    robots = parse_robots([by_name[str(name)] for name in names])
    sites = tuple(sorted(game.index(str(name).strip()) for name in items(entry, "sites")))
    own = part_game(game, sites, slowest(game, robots))
    part = Part(robots, sites, own, strategy_file.solution_in(entry, own.without_docks))
    if loop := part.spaced_loop:
        _require_kept(loop, part)
    return part


def _require_kept(loop: SpacedLoop, part: Part) -> None:
    """Spaced robots follow the loop of today's game, and make no detours."""
    if not loop.keeps_idle_limits:
        raise PatrolError(f"its robots are spaced on a loop that does not keep max_idle; {MEND}")
    if not part.solution.capture and any(
        loop.payoff(at.penalty) > at.high * (1 + 1e-9) for at in part.solution.figures
    ):
        raise PatrolError(f"its spaced loop gives more away than when it was saved; {MEND}")


def _require_whole(game: Game, team: Sequence[Robot], parts: Sequence[Part]) -> None:
    robots = Counter(robot.name for part in parts for robot in part.robots)
    sites = Counter(game.names[site] for part in parts for site in part.sites)
    odd = [robot.name for robot in team if robots[robot.name] != 1]
    odd += [game.names[site] for site in game.destinations if sites[game.names[site]] != 1]
    if odd:
        names = listing(f"'{name}'" for name in odd)
        raise PatrolError(f"each robot and site must be in just one part, unlike {names}; {MEND}")
