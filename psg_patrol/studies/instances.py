"""The games of the paper's experiments."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.game import Game, Layout, Site

PAPER_WIDTH = 1000


def paper_sites(size: int, degree: int = 0, seed: int = 0) -> list[Site]:
    """Sites uniform in a square 1000 wide, with utilities ``b * t^degree``, b from 0.001 to 1."""
    rng = np.random.default_rng([seed, size, 0, 7])
    places, rates = rng.random((size, 2)) * PAPER_WIDTH, rng.uniform(0.001, 1, size)
    return [Site(f"s{k}", x, y, [0] * degree + [rates[k]]) for k, (x, y) in enumerate(places)]


def paper_game(size: int, degree: int = 0, seed: int = 0) -> Game:
    """The game on :func:`paper_sites`."""
    return Game(Layout(paper_sites(size, degree, seed)))


def like_the_paper(layout: Layout) -> Game:
    """Real sites at the paper's scale: 1000 slots across, with linear utilities of at most t."""
    width = np.ptp([(site.x, site.y) for site in layout.sites], axis=0).max()
    top = max(site.utility[-1] for site in layout.sites)
    sites = [replace(site, utility=(0, site.utility[-1] / top)) for site in layout.sites]
    return Game(Layout(sites, speed=width / PAPER_WIDTH or 1))
