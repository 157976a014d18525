import itertools
from collections import Counter

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree
from scipy.special import softmax
from scipy.stats import chisquare

from helpers import planned, point_game, random_game
from psg_patrol.strategies.paper.bwalk.patrol import scaled_distances
from psg_patrol.strategies.paper.bwalk.spanning_trees import SpanningTrees

DRAWS = 30_000


def all_trees(n):
    for edges in itertools.combinations(itertools.combinations(range(n), 2), n - 1):
        graph = np.zeros((n, n))
        graph[tuple(zip(*edges, strict=True))] = 1
        if connected_components(graph, directed=False)[0] == 1:
            yield edges


def drawn(trees, rng):
    return tuple(sorted((min(edge), max(edge)) for edge in trees.draw(rng).tolist()))


def assert_follows(counts, chances):
    """A chi-squared test, with the rare outcomes pooled."""
    assert set(counts) <= set(chances)
    order = sorted(chances, key=chances.get, reverse=True)
    total = sum(counts.values())
    common = [key for key in order if chances[key] * total >= 10][:-1]
    assert len(common) >= 3
    seen, expected = [counts[key] for key in common], [chances[key] * total for key in common]
    result = chisquare([*seen, total - sum(seen)], [*expected, total - sum(expected)])
    assert result.pvalue > 0.001


FAR_PAIRS = [(0, 0), (1, 0), (1000, 0.5), (1000, 1.2), (0.4, 0.8)]


@pytest.mark.parametrize(
    ("game", "alpha"),
    [
        (random_game(0, 5), 1),
        (random_game(0, 5), 1.005),
        (random_game(1, 6), 1.01),
        (point_game(FAR_PAIRS), 1.5),
        (point_game(FAR_PAIRS), 50),  # weights near 1e-1476: a random walk would never cross
    ],
)
@pytest.mark.slow
def test_trees_follow_the_enumerated_distribution(game, alpha):
    log_weights = -np.log(alpha) * scaled_distances(game)
    trees = list(all_trees(game.size))
    assert len(trees) == game.size ** (game.size - 2)
    chances = softmax([sum(log_weights[edge] for edge in tree) for tree in trees])
    sampler, rng = SpanningTrees(log_weights), np.random.default_rng(0)
    counts = Counter(drawn(sampler, rng) for _ in range(DRAWS))
    assert_follows(counts, dict(zip(trees, chances, strict=True)))


def test_on_a_larger_graph_edges_come_as_often_as_kirchhoff_says():
    log_weights = -np.log(1.01) * scaled_distances(random_game(0, 25))
    weights = np.exp(log_weights)
    green = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, rcond=1e-10)
    resistance = green.diagonal()[:, None] + green.diagonal() - 2 * green
    sampler, rng, used = SpanningTrees(log_weights), np.random.default_rng(0), np.zeros((25, 25))
    for _ in range(DRAWS):
        used[tuple(sampler.draw(rng).T)] += 1 / DRAWS
    assert used + used.T == pytest.approx(weights * resistance, abs=0.012)


@pytest.mark.parametrize("spread", [5, 640])
def test_weights_too_small_for_a_float_give_the_same_trees_as_their_multiples(spread):
    distances = scaled_distances(random_game(0, 40))
    log_weights = -spread * distances / distances.max()
    plain, tiny = SpanningTrees(log_weights), SpanningTrees(log_weights - 1000)
    assert tiny.log_total == pytest.approx(plain.log_total - 39_000, abs=1e-8)
    for seed in range(20):
        assert drawn(plain, np.random.default_rng(seed)) == drawn(tiny, np.random.default_rng(seed))


def test_a_huge_bias_gives_the_minimum_spanning_tree():
    distances = scaled_distances(random_game(0, 60))
    tree = drawn(SpanningTrees(-1e4 * distances), np.random.default_rng(0))
    assert sum(distances[edge] for edge in tree) == pytest.approx(
        minimum_spanning_tree(distances).sum()
    )


def test_rounds_walk_those_trees():
    """With three sites, a round from r starts with v if the tree is r-v-w, or by a coin toss."""
    game, alpha = point_game([(0, 0), (4, 0), (1, 6)]), 1.004
    weight = alpha ** -scaled_distances(game)
    sites = planned(game, 2 * DRAWS + 1, "bwalk", alpha, "tour").sites.tolist()
    counts = Counter(zip(sites[0::2], sites[1::2], sites[2::2], strict=False))
    total = weight[0, 1] * weight[1, 2] + weight[0, 2] * (weight[0, 1] + weight[1, 2])
    assert set(counts) == set(itertools.permutations(range(3)))
    for (r, v, w), count in counts.items():
        chance = weight[r, v] * (weight[v, w] + weight[r, w] / 2) / total
        assert count / (count + counts[r, w, v]) == pytest.approx(chance, abs=0.02)


def test_alpha_means_the_same_at_any_scale():
    small, large = (
        planned(random_game(0, 12, width), 300, "bwalk", 1.01, "tour") for width in (20, 5000)
    )
    assert (small.sites == large.sites).all()
