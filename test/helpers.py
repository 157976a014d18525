"""Games and traces that many tests share, and an exact scorer to check the real one against."""

import bisect
import importlib.util
import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from psg_patrol.game import Edge, Game, Layout, Site, Trace
from psg_patrol.strategies import Settings, make_strategy, simulate

ROOT = Path(__file__).resolve().parents[1]
CONFIG = ROOT / "config"
EXAMPLE = CONFIG / "sites" / "example.yaml"
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="no public data in ../shared/data")
HAS_TORCH = importlib.util.find_spec("torch") is not None
needs_torch = pytest.mark.skipif(not HAS_TORCH, reason="needs torch")

HEAVY, LIGHT = (1, (0, 0.5), 2), (0.1, (0, 0.5), 0.1)
WORKED = [  # utilities, penalty, then full, local, none, and none from an arrival
    (HEAVY, 0, (31.9722, 31.9722, 22.5283, 23.2573)),
    (HEAVY, 10, (21.9722, 21.9722, 12.5283, 13.2573)),
    (HEAVY, 50, (14, 14, 0, 4)),
    (LIGHT, 50, (7.5, 3, 0, 0.5)),
]
WORKED_CHAIN = np.array([[0, 0.75, 0.25], [0.5, 0, 0.5], [1, 0, 0]])


def graph_game(utilities, edges, one_way=False, **settings):
    """Sites a, b, c, ... joined by edges such as {"ab": 2}."""
    sites = [Site(chr(97 + k), k, k * k, utility) for k, utility in enumerate(utilities)]
    ways = [Edge(*ends, time=time, one_way=one_way) for ends, time in edges.items()]
    return Game(Layout(sites, ways, **settings))


def worked_game(utilities=(1, (0, 0.5), 2), **settings):
    return graph_game(utilities, {"ab": 2, "bc": 3, "ac": 4}, **settings)


def point_game(points, utilities=None, **settings):
    utilities = [1] * len(points) if utilities is None else utilities
    sites = [Site(f"s{k}", x, y, utilities[k]) for k, (x, y) in enumerate(points)]
    return Game(Layout(sites, **settings))


def random_game(seed, size, width=100, degree=0, **settings):
    rng = np.random.default_rng(seed)
    utilities = [[0] * degree + [rng.uniform(0.1, 1)] for _ in range(size)]
    return point_game(rng.random((size, 2)) * width, utilities, **settings)


def random_sparse_game(seed, size):
    """A one-way ring with a few one-way shortcuts."""
    rng = np.random.default_rng(seed)
    pairs = [(k, (k + 1) % size) for k in range(size)] + rng.integers(size, size=(size, 2)).tolist()
    edges = {chr(97 + a) + chr(97 + b): rng.uniform(0.5, 9) for a, b in pairs}
    return graph_game(rng.uniform(0.01, 1, size), edges, one_way=True, dwell=seed % 3)


def with_dwells(game, dwells):
    sites = [replace(site, dwell=d) for site, d in zip(game.layout.sites, dwells, strict=True)]
    return Game(replace(game.layout, sites=sites))


def trace_of(game, sites):
    sites = np.asarray(sites)
    steps = game.travel.legs[sites[:-1], sites[1:]] + game.travel.dwells[sites[:-1]]
    return Trace(game.to_seconds(np.concatenate([[0], steps.cumsum()])), sites)


def chain_trace(game, chain, visits, seed=0):
    rows, sites = chain.cumsum(axis=1).tolist(), [0]
    for draw in np.random.default_rng(seed).random(visits - 1).tolist():
        sites.append(bisect.bisect(rows[sites[-1]], draw))
    return trace_of(game, sites)


def planned(game, visits, *settings, seed=0, **options):
    return simulate(make_strategy(game, Settings(*settings, **options), seed), visits)


def exact_payoffs(game, chain, penalty, target, horizon=500):
    """Payoffs by duration, for each start and for a blind start, from first-visit chances.

    Entry T is for an attack of T slots. At the horizon, an attack is as good as unlimited.
    """
    n, dwell = game.size, game.travel.dwells[target]
    steps = game.travel.legs + game.travel.dwells[:, None]
    first = np.zeros((n, horizon + dwell + 1))
    for t in range(1, first.shape[1]):
        for i, k in zip(*np.nonzero(chain * (steps <= t)), strict=True):
            left = t - steps[i, k]
            first[i, t] += chain[i, k] * ((left == 0) if k == target else first[k, left])
    delays = [first[i, dwell:] if i == target else first[i, : horizon + 1] for i in range(n)]
    at_least = delays[target][::-1].cumsum()[::-1] * (np.arange(horizon + 1) > 0)
    rate = np.polyval(game.layout.sites[target].utility[::-1], np.arange(1, horizon + 1))
    gathered = np.concatenate([[0], rate.cumsum()])
    payoffs = [
        (chance * (gathered - penalty)).cumsum() + (1 - chance.cumsum()) * gathered
        for chance in (*delays, at_least / at_least.sum())
    ]
    return np.array(payoffs[:-1]), payoffs[-1]


def leaving(chain, site):
    """The same chain, but for its stays at ``site``."""
    chain = np.array(chain)
    chain[site, site] = 0
    return chain / chain.sum(axis=1, keepdims=True)


def exact_best(game, chain, penalty, horizon=500):
    tables = [exact_payoffs(game, chain, penalty, target, horizon) for target in range(game.size)]
    return {
        "full": max(by_start.max() for by_start, _ in tables),
        "local": max(
            exact_payoffs(game, leaving(chain, target), penalty, target, horizon)[0][target].max()
            for target in range(game.size)
        ),
        "none": max(blind.max() for _, blind in tables),
    }


QUICK_SETTINGS = [  # every algorithm, with nothing left to tune
    ("tour",),
    ("bgt",),
    ("tsp_b", 0.6, "tour", True),
    ("tsp_b", 0.6, "bgt_inorder"),
    ("bwalk", 1.01, "tour"),
    ("bwalk", 1.01, "bgt"),
    ("gpn_b", 2, "tour"),
    ("sg", 4),
    ("sg_optimal",),
    ("min_kemeny",),
    ("max_entropy",),
    pytest.param(("minimax",), marks=pytest.mark.slow),
]


def weight_of(graph, path):
    """NetworkX's ``path_weight``, which Ubuntu 22.04's release lacks."""
    return sum(graph.edges[edge]["weight"] for edge in itertools.pairwise(path))
