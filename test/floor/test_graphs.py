from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from helpers import ROOT, random_sparse_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.game import Edge, Game, Layout, Site


@pytest.mark.parametrize("name", ["office", "small", ROOT / "test" / "stored" / "sites_v1.yaml"])
def test_a_layout_comes_back_from_its_graph(name):
    game = load_game(name)
    back = Layout.from_networkx(game.layout.to_networkx())
    assert replace(back, edges=None) == replace(game.layout, edges=None)
    assert (Game(back).travel.seconds == game.travel.seconds).all()


@pytest.mark.parametrize("seed", range(5))
def test_networkx_finds_the_same_travel_times(seed):
    game = random_sparse_game(seed, 9)
    lengths = dict(nx.all_pairs_dijkstra_path_length(game.layout.to_networkx()))
    found = [[lengths[a][b] for b in game.names] for a in game.names]
    assert np.allclose(found, game.travel.seconds)


def test_nodes_and_edges_as_researchers_give_them(caplog):
    graph = nx.MultiGraph(speed=2)
    graph.add_node(0, pos=np.array([0, 0]), utility=[0, 1], colour="red")
    graph.add_node("007", x=3, y=4, dwell=5)
    graph.add_node((1, 2), pos=(3, 10))
    graph.add_edges_from([(0, "007"), (0, "007", {"weight": 9}), ("007", (1, 2), {"time": 7})])
    layout = Layout.from_networkx(graph, slot=0.5)
    assert layout.sites == (
        Site("0", 0, 0, [0, 1]),
        Site("007", 3, 4, dwell=5),
        Site("(1, 2)", 3, 10),
    )
    assert layout.edges == (Edge("0", "007"), Edge("0", "007", length=9), Edge("007", "(1, 2)", 7))
    assert (layout.speed, layout.slot, "not used: colour" in caplog.text) == (2, 0.5, True)
    assert layout.to_networkx().edges["007", "0"] == {"weight": 5}


def test_a_graph_without_positions_keeps_its_distances_and_is_no_map(caplog):
    game = Game(Layout.from_networkx(nx.cycle_graph(6)))
    assert game.travel.seconds[0].tolist() == [0, 1, 2, 3, 2, 1]
    assert (game.layout.frame, len(set(game.travel.spots))) == ("schematic", 6)
    assert "drawn on a circle" in caplog.text


def test_bad_graphs_are_refused():
    half = nx.path_graph(2)
    half.nodes[0]["pos"] = (0, 0)
    for graph, settings, message in [
        (half, {}, "node '1' has no position"),
        (nx.empty_graph(2), {}, "neither positions nor edges"),
        (nx.Graph([(0, 1, {"weight": -1})]), {}, "edge from '0' to '1': weight must be at least 0"),
        (nx.Graph([(0, 1)], crs="epsg:4326"), {}, "longitude and latitude"),
        (nx.Graph([(1, "1")]), {}, "duplicate site name"),
        (nx.path_graph(2), {"sped": 1}, "did you mean 'speed'"),
    ]:
        with pytest.raises(PatrolError, match=message):
            Layout.from_networkx(graph, **settings)
