"""Saved ``minimax`` strategies, as JSON."""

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

FORMAT, VERSION = "psg_patrol strategy", 1
_MEND = "make a new one with 'psg-patrol optimize'"
_READING = "unknown_cells"
"""A strategy for a map that lacks this key was made when unknown cells were obstacles."""


class _Move(NamedTuple):
    start: int
    end: int
    chance: float
    slots: float


def write_strategy(stream: IO[str], solution: Solution) -> None:
    """Write the chain, with enough of its game to tell later whether it still fits."""
    chain, game = solution.chain, solution.chain.game
    head: dict[str, Any] = {"format": FORMAT, "version": VERSION, "visibility": solution.visibility}
    head |= {key: getattr(solution, key) for key in AtPenalty._fields}
    if solution.over_range:
        head["over_range"] = [figures._asdict() for figures in solution.over_range]
    if solution.capture:
        head["capture"] = solution.capture._asdict()
    head |= {"steered": solution.is_steered, "slot": game.layout.slot}
    if game.layout.floor:
        head[_READING] = "passable"
    sites = [{"name": s.name, "x": s.x, "y": s.y, "utility": s.utility} for s in game.layout.sites]
    moves = [
        [start, end, float(chain.matrix[start, end]), int(chain.steps[start, end])]
        for start, end in np.argwhere(chain.matrix).tolist()
    ]
    body = {"sites": sites, "states": [game.names[site] for site in chain.sites], "moves": moves}
    lines = (
        f" {json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in (head | body).items()
    )
    stream.write("{\n" + ",\n".join(lines) + "\n}\n")


def read_strategy(path: str | Path, game: Game) -> Solution:
    """Read a strategy that was made for ``game``'s sites, which may be in another order.

    One that fits the former reading of the game's map is carried over, with a warning.
    """
    game = game.without_docks
    with located(path):
        root = parse_json(read_text(user_path(path)))
        if not isinstance(root, dict) or root.get("format") != FORMAT:
            raise PatrolError(f"is not a saved strategy; {_MEND}")
        if whole_number("version", member(root, "version")) != VERSION:
            raise PatrolError(
                f"has format version {root['version']}, and this release reads {VERSION}; "
                "upgrade psg_patrol"
            )
        _require_same_sites(items(root, "sites"), game)
        if number("slot", member(root, "slot")) != game.layout.slot:
            raise PatrolError(f"was made for a slot of {root['slot']} s; {_MEND}")
        figures = _figures(root)
        sites = [game.index(str(name).strip()) for name in items(root, "states")]
        whole_number("the number of states", len(sites), Range(1, MAX_STATES))
        moves = _moves(root, len(sites))
        former = None if _READING in root else former_game(game)
        if former and not _misfit(former, sites, moves):
            saved = Solution(_chain(former, sites, moves), **figures)
            solution = carried_over(saved, game)
            _warn_of_new_times(path, saved, solution)
            return solution
        if misfit := _misfit(game, sites, moves):
            start, end = (game.names[site] for site in misfit)
            raise PatrolError(
                f"was made for other travel times, such as from '{start}' to '{end}'; give the "
                f"same speed, dwell and ways, or {_MEND}"
            )
        return Solution(_chain(game, sites, moves), **figures)


def _warn_of_new_times(path: str | Path, saved: Solution, solution: Solution) -> None:
    logging.getLogger(__name__).warning(
        "%s: was made when the map's unknown cells counted as obstacles. The patrol stays the "
        "same, and its figures are worked out anew for today's travel times: the payoff is %.4g, "
        "and was %.4g. For the best patrol, %s",
        path,
        solution.payoff,
        saved.payoff,
        _MEND,
    )


def _figures(root: dict[str, Any]) -> dict[str, Any]:
    """All that a solution has besides its chain."""
    figures: dict[str, Any] = _numbers(root, AtPenalty._fields)
    figures["visibility"] = choice("visibility", member(root, "visibility"), ALL_VISIBILITIES)
    figures["is_steered"] = boolean("steered", root.get("steered", False))
    if "over_range" in root:
        rows = items(root, "over_range")
        figures["over_range"] = tuple(AtPenalty(**_numbers(r, AtPenalty._fields)) for r in rows)
    if "capture" in root:
        figures["capture"] = Capture(**_numbers(root["capture"], Capture._fields))
    return figures


def _numbers(entry: Any, keys: tuple[str, ...]) -> dict[str, float]:
    """A payoff may be larger than any number that a user may give."""
    return {key: number(key, member(entry, key), NOT_NEGATIVE, largest=np.inf) for key in keys}


def _require_same_sites(entries: list[Any], game: Game) -> None:
    saved = {name_key(str(member(entry, "name"))): entry for entry in entries}
    if odd := set(saved) ^ set(map(name_key, game.names)):
        raise PatrolError(
            f"was made for other sites (they differ in {listing(sorted(odd), 5)}); {_MEND}"
        )
    for site in game.layout.sites:
        entry = saved[name_key(site.name)]
        place = [number(axis, member(entry, axis)) for axis in "xy"]
        utility = [number("utility", term) for term in items(entry, "utility")]
        moved = not np.allclose(place, (site.x, site.y), rtol=0, atol=1e-3)
        if moved or utility != list(site.utility):
            what = "position" if moved else "utility"
            raise PatrolError(
                f"was made for other sites: '{site.name}' had another {what}; {_MEND}"
            )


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
        raise PatrolError(f"never returns to '{game.names[min(lost)]}'; {_MEND}")
    return chain
