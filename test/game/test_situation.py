import itertools
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from helpers import random_game, weight_of
from psg_patrol.formats import load_game
from psg_patrol.game import Game, Site
from psg_patrol.game.situation import Games, Situation


def test_a_closed_site_has_no_utility_and_no_limit():
    games = Games(random_game(0, 3, max_idle=900))
    game = games.of(Situation(frozenset([1]), ((2, (7.0,)),)))
    assert (game.names, game.destinations) == (games.base.names, [0, 2])
    assert (game.idle_limits.tolist(), game.layout.sites[2].utility) == ([900, np.inf, 900], (7,))
    assert (games.of(Situation()), games.of(Situation(frozenset(range(3))))) == (games.base, None)


@pytest.mark.parametrize("kind", ["map", "lines"])
def test_the_trips_round_closed_lanes_are_the_quickest_that_pass_no_dock(kind):
    base = load_game("office")
    if kind == "lines":
        layout = random_game(1, 7, dwell=3).layout
        base = Game(replace(layout, sites=[*layout.sites, Site("bay", 50, 50, dock=True)]))
    ring = base.loop
    lanes = frozenset(tuple(sorted(pair)) for pair in itertools.pairwise(ring[:4]))
    travel = Games(base).with_closed(lanes).travel
    for start, end in itertools.permutations(range(base.size), 2):
        graph = nx.DiGraph()
        for a, b in np.argwhere(base.travel.legs).tolist():
            if (min(a, b), max(a, b)) not in lanes and (a == start or a not in base.docks):
                graph.add_edge(a, b, weight=base.travel.leg_slots(a, b))
        route = [start, *travel.route(start, end)]
        quickest = nx.shortest_path_length(graph, start, end, "weight")
        assert travel.slots[start, end] == weight_of(graph, route) == quickest
