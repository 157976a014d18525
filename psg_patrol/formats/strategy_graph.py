"""A strategy as a NetworkX graph."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from psg_patrol.game import Chain
from psg_patrol.strategies.minimax.solution import Solution

if TYPE_CHECKING:
    import networkx as nx


def strategy_to_networkx(strategy: Chain | Solution) -> nx.DiGraph[Any]:
    """A node for each state, and an edge for each move that can happen.

    A node is its site's name; in a chain with memory, it is that name and the state's number. It
    has ``site``, ``x`` and ``y``. An edge has its ``chance``, which is also its ``weight``, and the
    ``time`` in seconds from arrival to arrival. The graph has a solution's figures.
    """
    import networkx as nx

    chain = strategy.chain if isinstance(strategy, Solution) else strategy
    graph: nx.DiGraph[Any] = nx.DiGraph()
    if isinstance(strategy, Solution):
        figures = ("penalty", "payoff", "high", "lower_bound")
        graph.graph.update({key: float(getattr(strategy, key)) for key in figures})
        graph.graph["visibility"] = strategy.visibility
    sites = [chain.game.layout.sites[k] for k in chain.sites]
    has_memory = len(set(chain.sites.tolist())) < len(sites)
    nodes = [(site.name, k) if has_memory else site.name for k, site in enumerate(sites)]
    for node, site in zip(nodes, sites, strict=True):
        graph.add_node(node, site=site.name, x=site.x, y=site.y)
    seconds = chain.game.to_seconds(chain.steps)
    for start, end in np.argwhere(chain.matrix).tolist():
        chance, time = float(chain.matrix[start, end]), float(seconds[start, end])
        graph.add_edge(nodes[start], nodes[end], chance=chance, weight=chance, time=time)
    return graph
