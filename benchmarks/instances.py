"""The paper's random instances."""

import numpy as np

from psg_patrol.game import Game, Layout, Site


def paper_game(size: int, seed: int = 0) -> Game:
    """Sites uniform in a square 1000 wide, with constant utilities between 0.001 and 1."""
    rng = np.random.default_rng(seed)
    sites = [Site(f"s{k}", *rng.random(2) * 1000, (rng.uniform(0.001, 1),)) for k in range(size)]
    return Game(Layout(sites))


def paper_csv(size: int) -> str:
    """The same instance as a sites file."""
    rows = (f"{s.name},{s.x},{s.y},{s.utility[0]}\n" for s in paper_game(size).layout.sites)
    return "name,x,y,utility\n" + "".join(rows)
