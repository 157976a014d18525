"""An algorithm knows nothing of docks. This lets it patrol a game that has some."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from psg_patrol.game import Chain, Game
from psg_patrol.strategies.base import Strategy


class Following(Strategy):
    """Takes its targets from an ``algorithm`` on the game without docks, and tells it the rest."""

    def __init__(self, game: Game, algorithm: Strategy) -> None:
        super().__init__(game, algorithm.rng)
        self.algorithm, self.randomness = algorithm, algorithm.randomness
        self._count = algorithm.game.size

    def choose_target(self, position: int) -> int:
        """The algorithm's next target. A patrol that begins at a dock goes to the nearest site."""
        if self.algorithm.position is None:
            sites = [site for site in self.game.destinations if site not in self._avoided_sites]
            return sites[int(self.game.travel.slots[position, sites].argmin())]
        target = self.algorithm.open_target(self.algorithm.position)
        self.on_fallback = self.algorithm.on_fallback
        return target

    def open_target(self, position: int) -> int:
        """The algorithm has left out what is avoided."""
        return self.choose_target(position)

    def first_hop(self, position: int, target: int) -> int:
        """The algorithm's own way, unless from or to a dock."""
        if position < self._count and target < self._count:
            return self.algorithm.first_hop(position, target)
        return super().first_hop(position, target)

    def own_chain(self) -> Chain | None:
        """The algorithm's."""
        return self.algorithm.own_chain()

    def avoid(self, sites: Iterable[int]) -> None:
        """As :meth:`Strategy.avoid`. A dock among them is blocked."""
        super().avoid(sites)
        self.algorithm.avoid(site for site in self._avoided_sites if site < self._count)

    def visited(self, site: int, slot: int) -> None:
        """As :meth:`Strategy.visited`."""
        super().visited(site, slot)
        if site < self._count:
            self.algorithm.visited(site, slot)

    def visited_by_another(self, site: int, slot: int) -> None:
        """As :meth:`Strategy.visited_by_another`."""
        super().visited_by_another(site, slot)
        if site < self._count:
            self.algorithm.visited_by_another(site, slot)

    def missed(self, site: int) -> None:
        """As :meth:`Strategy.missed`."""
        super().missed(site)
        if site < self._count:
            self.algorithm.missed(site)

    def take_over(self, other: Strategy) -> None:
        """As :meth:`Strategy.take_over`."""
        super().take_over(other)
        if self.position is not None:
            slots = self._last_visit[: self._count]
            for site in np.lexsort((np.arange(self._count) == self.position, slots)).tolist():
                self.algorithm.visited(site, int(slots[site]))
