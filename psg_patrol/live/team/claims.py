"""Which sites a robot holds, so that none is left out even where the robots disagree."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping
from functools import lru_cache

from psg_patrol.floor.sites import name_key
from psg_patrol.game import Game
from psg_patrol.live.team.division import Division
from psg_patrol.live.team.peers import PATROLLING, Beat

_View = tuple[tuple[str, frozenset[int]], ...]


class Claims:
    """A robot holds its share, as it sees the team, and as extra all that nobody else claims.

    Of two that hold a site as extra, the first by name keeps it.

    Args:
        settling: real seconds that the others get to claim a site, after a change.
    """

    def __init__(self, game: Game, division: Division, name: str, settling: float) -> None:
        self._division, self._name, self._settling = division, name, settling
        self._destinations = frozenset(game.destinations)
        self._numbers = {name_key(name): site for site, name in enumerate(game.names)}
        self._share_in = lru_cache(32)(self._work_out_share)
        self._known = lru_cache(256)(self._look_up)
        self._unclaimed_since: dict[int, float] = {}
        self.share = frozenset(division.parts[name])
        self.extra: frozenset[int] = frozenset()

    @property
    def others(self) -> frozenset[int]:
        """The sites that it leaves to the others."""
        return self._destinations - self.share - self.extra

    def numbers(self, names: Iterable[str]) -> frozenset[int]:
        """Those of the sites and docks that this robot knows."""
        return self._known(tuple(names))

    def follow(self, peers: Mapping[str, Beat | None], unable: frozenset[int]) -> None:
        """Take up what the others say. One that has yet to speak is trusted with its own part."""
        view, claimed = {self._name: unable}, set[int]()
        for name, beat in peers.items():
            if beat is None:
                view[name] = frozenset()
                claimed.update(self._division.parts[name])
            elif beat.state == PATROLLING:
                view[name] = self.numbers(beat.unable)
                claimed |= self.numbers(beat.share)
                if name < self._name:
                    claimed |= self.numbers(beat.extra)
        self.share, now = self._share_in(tuple(sorted(view.items()))), time.monotonic()
        unclaimed = self._destinations - self.share - claimed - unable
        self._unclaimed_since = {site: self._unclaimed_since.get(site, now) for site in unclaimed}
        self.extra = frozenset(
            site for site, since in self._unclaimed_since.items() if now - since >= self._settling
        )

    def _work_out_share(self, view: _View) -> frozenset[int]:
        return self._division.shares(dict(view))[self._name]

    def _look_up(self, names: tuple[str, ...]) -> frozenset[int]:
        return frozenset(self._numbers[key] for key in map(name_key, names) if key in self._numbers)
