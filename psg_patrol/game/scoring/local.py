"""The attacker who sees only its own site."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.scoring import ceiling, holdout, screening
from psg_patrol.game.scoring.holdout import Candidate
from psg_patrol.game.scoring.watching import Watcher
from psg_patrol.game.timeline import Timeline


class LocalWatcher(Watcher):
    """Scores attacks that start when the robot leaves the site itself.

    Args:
        on_leaving: if not set, a stay counts as leaving and coming back.
    """

    def __init__(self, timeline: Timeline, penalty: float, on_leaving: bool) -> None:
        super().__init__(timeline, penalty, memory=0)
        self._on_leaving = on_leaving

    def candidates(self, sites: list[int], certain: float) -> Iterator[Candidate]:
        """Attacks that include the best one on any site."""
        to_beat = 0.0
        for site in sites:
            gaps, blocks = self._absences(site)
            delays = gaps[blocks % 2 == 0]
            states, gathered = np.zeros_like(delays), self._utilities.gathered(site, delays)
            if (
                to_beat
                and not screening.mean_may_beat(to_beat, states, gathered, self._penalty).any()
            ):
                continue
            if len(delays):
                bound, _, slots = self._choose(site, states, delays)
                to_beat = max(to_beat, bound)
                yield Candidate(bound, Attack(site, slots, (site,), self._on_leaving))

    def upper_bound(self, sites: list[int], known: float) -> float:
        """An upper confidence bound on all attacks on ``sites``, or ``known`` if that is more."""
        for site in sites:
            gaps, _ = self._absences(site)
            if len(gaps):
                unseen, independent = (
                    ceiling.unseen_gap(self._timeline, site),
                    np.array([len(gaps)]),
                )
                known = self._raised(known, site, np.zeros_like(gaps), gaps, independent, unseen)
        return known

    def _plain_attack(self, site: int) -> tuple[Attack, Ints]:
        return Attack(site, None, (site,), self._on_leaving), self._absences(site)[0]

    def _samples(self, attack: Attack) -> tuple[Ints, Ints]:
        return self._absences(attack.site)

    def _absences(self, site: int) -> tuple[Ints, Ints]:
        gaps = self._timeline.absences(site) if self._on_leaving else self._timeline.gaps[site]
        return gaps, holdout.blocks_of(len(gaps))
