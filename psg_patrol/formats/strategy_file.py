"""Saved ``minimax`` strategies, as JSON. A team's file, which is version 2, has the same pieces."""

from __future__ import annotations

import json
import logging
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.maps.former_reading import former_game
from psg_patrol.formats.text.files import read_text
from psg_patrol.formats.text.json_tree import items, member, parse_json
from psg_patrol.game import ALL_VISIBILITIES, Chain, Game
from psg_patrol.strategies.minimax.carrying_over import carried_over
from psg_patrol.strategies.minimax.solution import MAX_STATES, AtPenalty, Capture, Solution
from psg_patrol.values import NOT_NEGATIVE, Range, boolean, choice, number, user_path, whole_number

FORMAT, VERSION, TEAM_VERSION = "psg_patrol strategy", 1, 2
MEND = "make a new one with 'psg-patrol optimize'"
_READING = "unknown_cells"
"""A strategy for a map that lacks this key was made when unknown cells were obstacles."""


class _Move(NamedTuple):
    start: int
    end: int
    chance: float
    slots: float


def write_strategy(stream: IO[str], solution: Solution) -> None:
    """Write the chain, with enough of its game to tell later whether it still fits."""
    head = {"format": FORMAT, "version": VERSION} | figures_record(solution)
    write_record(stream, head | game_record(solution.chain.game) | chain_record(solution.chain))


def write_record(stream: IO[str], record: dict[str, Any]) -> None:
    """One key a line."""
    lines = (f" {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in record.items())
    stream.write("{\n" + ",\n".join(lines) + "\n}\n")


def figures_record(solution: Solution) -> dict[str, Any]:
    """All that a solution has besides its chain."""
    record = {key: getattr(solution, key) for key in ("visibility", *AtPenalty._fields)}
    if solution.over_range:
        record["over_range"] = [figures._asdict() for figures in solution.over_range]
    if solution.capture:
        record["capture"] = solution.capture._asdict()
    return record | {"steered": solution.is_steered}


def game_record(game: Game) -> dict[str, Any]:
    """What :func:`saved_root` checks."""
    record: dict[str, Any] = {"slot": game.layout.slot}
    if game.layout.floor:
        record[_READING] = "passable"
    sites = [{"name": s.name, "x": s.x, "y": s.y, "utility": s.utility} for s in game.layout.sites]
    return record | {"sites": sites}


def chain_record(chain: Chain) -> dict[str, Any]:
    """The states, and each move with its time."""
    moves = [
        [start, end, float(chain.matrix[start, end]), int(chain.steps[start, end])]
        for start, end in np.argwhere(chain.matrix).tolist()
    ]
    return {"states": [chain.game.names[site] for site in chain.sites], "moves": moves}


def read_strategy(path: str | Path, game: Game) -> Solution:
    """Read a strategy that was made for ``game``'s sites, which may be in another order.

    One that fits the former reading of the game's map is carried over, with a warning.
    """
    game = game.without_docks
    with located(path):
        root = saved_root(path, game)
        if is_of_a_team(root):
            raise PatrolError(
                f"is the strategy of a team, and one robot's is needed here; {MEND}, without "
                "--robots"
            )
        former = None if _READING in root else former_game(game)
        if former and not _misfit(former, *_states_and_moves(root, game)):
            saved = solution_in(root, former)
            solution = carried_over(saved, game)
            _warn_of_new_times(path, saved, solution)
            return solution
        return solution_in(root, game)


def saved_root(path: str | Path, game: Game) -> dict[str, Any]:
    """The content of a file in any version, if it was made for the sites of ``game``."""
    root = parse_json(read_text(user_path(path)))
    if not isinstance(root, dict) or root.get("format") != FORMAT:
        raise PatrolError(f"is not a saved strategy; {MEND}")
    if whole_number("version", member(root, "version")) not in (VERSION, TEAM_VERSION):
        raise PatrolError(
            f"has format version {root['version']}, and this release reads {VERSION} and "
            f"{TEAM_VERSION}; upgrade psg_patrol"
        )
    _require_same_sites(items(root, "sites"), game)
    if number("slot", member(root, "slot")) != game.layout.slot:
        raise PatrolError(f"was made for a slot of {root['slot']} s; {MEND}")
    return root


def is_of_a_team(root: dict[str, Any]) -> bool:
    """Whether a :func:`saved_root` is in the version for teams."""
    return whole_number("version", root["version"]) == TEAM_VERSION


def solution_in(record: dict[str, Any], game: Game) -> Solution:
    """The solution whose figures and chain are in ``record``, if it fits the travel times."""
    figures, (sites, moves) = _figures(record), _states_and_moves(record, game)
    if misfit := _misfit(game, sites, moves):
        start, end = (game.names[site] for site in misfit)
        raise PatrolError(
            f"was made for other travel times, such as from '{start}' to '{end}'; give the "
            f"same speed, dwell and ways, or {MEND}"
        )
    return Solution(_chain(game, sites, moves), **figures)


def _states_and_moves(record: dict[str, Any], game: Game) -> tuple[list[int], list[_Move]]:
    sites = [game.index(str(name).strip()) for name in items(record, "states")]
    whole_number("the number of states", len(sites), Range(1, MAX_STATES))
    return sites, _moves(record, len(sites))


def _warn_of_new_times(path: str | Path, saved: Solution, solution: Solution) -> None:
    logging.getLogger(__name__).warning(
        "%s: was made when the map's unknown cells counted as obstacles. The patrol stays the "
        "same, and its figures are worked out anew for today's travel times: the payoff is %.4g, "
        "and was %.4g. For the best patrol, %s",
        path,
        solution.payoff,
        saved.payoff,
        MEND,
    )


def _figures(root: dict[str, Any]) -> dict[str, Any]:
    figures: dict[str, Any] = numbers_in(root, AtPenalty._fields)
    figures["visibility"] = choice("visibility", member(root, "visibility"), ALL_VISIBILITIES)
    figures["is_steered"] = boolean("steered", root.get("steered", False))
    if "over_range" in root:
        rows = items(root, "over_range")
        figures["over_range"] = tuple(AtPenalty(**numbers_in(r, AtPenalty._fields)) for r in rows)
    if "capture" in root:
        figures["capture"] = Capture(**numbers_in(root["capture"], Capture._fields))
    return figures


def numbers_in(entry: Any, keys: tuple[str, ...]) -> dict[str, float]:
    """A payoff may be larger than any number that a user may give."""
    return {key: number(key, member(entry, key), NOT_NEGATIVE, largest=np.inf) for key in keys}


def _require_same_sites(entries: list[Any], game: Game) -> None:
    saved = {name_key(str(member(entry, "name"))): entry for entry in entries}
    if odd := set(saved) ^ set(map(name_key, game.names)):
        raise PatrolError(
            f"was made for other sites (they differ in {listing(sorted(odd), 5)}); {MEND}"
        )
    for site in game.layout.sites:
        entry = saved[name_key(site.name)]
        place = [number(axis, member(entry, axis)) for axis in "xy"]
        utility = [number("utility", term) for term in items(entry, "utility")]
        moved = not np.allclose(place, (site.x, site.y), rtol=0, atol=1e-3)
        if moved or utility != list(site.utility):
            what = "position" if moved else "utility"
            raise PatrolError(f"was made for other sites: '{site.name}' had another {what}; {MEND}")


def _moves(root: dict[str, Any], count: int) -> list[_Move]:
    moves = []
    for move in items(root, "moves"):
        if not isinstance(move, list) or len(move) != 4:
            raise PatrolError("a move must be [from, to, chance, slots]")
        start, end = (whole_number("a state", state, Range(0, count - 1)) for state in move[:2])
        chance = number("a chance", move[2], Range(0, 1))
        moves.append(_Move(start, end, chance, number("slots", move[3])))
    return moves


def _misfit(game: Game, sites: list[int], moves: list[_Move]) -> tuple[int, int] | None:
    """The sites of the first move that is no leg of the game, or takes another time there."""
    for move in moves:
        a, b = sites[move.start], sites[move.end]
        if not game.travel.legs[a, b] or game.travel.leg_slots(a, b) != move.slots:
            return a, b
    return None


def _chain(game: Game, sites: list[int], moves: list[_Move]) -> Chain:
    matrix = np.zeros((len(sites),) * 2)
    for move in moves:
        matrix[move.start, move.end] = move.chance
    chain = Chain(game, matrix, sites)
    if lost := set(game.utilities.targets) - set(chain.sites[chain.long_run].tolist()):
        raise PatrolError(f"never returns to '{game.names[min(lost)]}'; {MEND}")
    return chain
