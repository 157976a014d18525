"""Saved ``minimax`` strategies, as JSON."""

from __future__ import annotations

import json
from pathlib import Path
from typing import IO, Any

import numpy as np

from psg_patrol.errors import PatrolError, listing, located
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.text.files import read_text
from psg_patrol.formats.text.json_tree import items, member, parse_json
from psg_patrol.game import VISIBILITIES, Chain, Game
from psg_patrol.strategies.minimax.solution import MAX_STATES, Solution
from psg_patrol.values import NOT_NEGATIVE, Range, choice, number, user_path, whole_number

FORMAT, VERSION = "psg_patrol strategy", 1
_FIGURES = ("penalty", "payoff", "high", "lower_bound")
_MEND = "make a new one with 'psg-patrol optimize'"


def write_strategy(stream: IO[str], solution: Solution) -> None:
    """Write the chain, with enough of its game to tell later whether it still fits."""
    chain, game = solution.chain, solution.chain.game
    head = {"format": FORMAT, "version": VERSION, "visibility": solution.visibility}
    head |= {key: getattr(solution, key) for key in _FIGURES} | {"slot": game.layout.slot}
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
    """Read a strategy that was made for ``game``'s sites, which may be in another order."""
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
        visibility = choice("visibility", member(root, "visibility"), VISIBILITIES)
        return Solution(_chain(root, game), visibility, *(_figure(root, key) for key in _FIGURES))


def _figure(root: dict[str, Any], key: str) -> float:
    """A payoff may be larger than any number that a user may give."""
    return number(key, member(root, key), NOT_NEGATIVE, largest=np.inf)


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


def _chain(root: dict[str, Any], game: Game) -> Chain:
    sites = [game.index(str(name).strip()) for name in items(root, "states")]
    whole_number("the number of states", len(sites), Range(1, MAX_STATES))
    matrix = np.zeros((len(sites),) * 2)
    for move in items(root, "moves"):
        if not isinstance(move, list) or len(move) != 4:
            raise PatrolError("a move must be [from, to, chance, slots]")
        start, end = (
            whole_number("a state", state, Range(0, len(sites) - 1)) for state in move[:2]
        )
        a, b = sites[start], sites[end]
        if not game.travel.legs[a, b] or game.travel.leg_slots(a, b) != number("slots", move[3]):
            raise PatrolError(
                f"was made for other travel times, such as from '{game.names[a]}' to "
                f"'{game.names[b]}'; give the same speed, dwell and ways, or {_MEND}"
            )
        matrix[start, end] = number("a chance", move[2], Range(0, 1))
    chain = Chain(game, matrix, sites)
    if lost := set(game.utilities.targets) - set(chain.sites[chain.long_run].tolist()):
        raise PatrolError(f"never returns to '{game.names[min(lost)]}'; {_MEND}")
    return chain
