"""The attacker who sees nothing, and starts in a random slot.

A gap of G slots holds G starts, with delays from 1 to G, so its total has a closed form.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from psg_patrol.game.arrays import Floats, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.scoring import holdout
from psg_patrol.game.scoring.holdout import Candidate, Estimate
from psg_patrol.game.timeline import Timeline

_GRID = 2048


class Blind:
    """Scores attacks that start in a random slot in which the robot is not at the site."""

    def __init__(self, timeline: Timeline, penalty: float) -> None:
        self._gaps = timeline.gaps
        self._penalty = penalty
        self._utilities = timeline.game.utilities

    def candidates(self, sites: list[int], certain: float) -> Iterator[Candidate]:
        """The best attack on each site."""
        for site in sites:
            gaps = self._gaps[site]
            gaps = np.sort(gaps[holdout.blocks_of(len(gaps)) % 2 == 0])
            attack = Attack(site, self._best_duration(site, gaps))
            mean, error = holdout.ratio_and_error(self._totals(attack, gaps), gaps.astype(float))
            yield Candidate(mean - holdout.CAUTION * error, attack)

    def value(self, attack: Attack) -> Estimate:
        """The attack's payoff on the part of the trace that did not choose it."""
        gaps = self._gaps[attack.site]
        blocks = holdout.blocks_of(len(gaps))
        return holdout.value(self._totals(attack, gaps), gaps.astype(float), blocks)

    def safe_attacks(self, sites: list[int]) -> Iterator[Attack]:
        """None: a blind start may always be one slot before the robot arrives."""
        return iter(())

    def _caught_total(self, site: int, starts: Any) -> Floats:
        """The total of the last ``starts`` starts of a gap, if all of them are caught."""
        total: Floats = self._utilities.gathered_sum(site, starts) - self._penalty * starts
        return total

    def _totals(self, attack: Attack, gaps: Ints) -> Floats:
        caught = gaps if attack.slots is None else np.minimum(gaps, attack.slots)
        escaped = (gaps - caught) * self._utilities.gathered(attack.site, caught)
        return self._caught_total(attack.site, caught) + escaped

    def _best_duration(self, site: int, gaps: Ints) -> int | None:
        """Search a grid of durations over sorted ``gaps``, refining it down to single slots."""
        shorter_total = np.concatenate([[0], np.cumsum(self._caught_total(site, gaps))])
        longer_slots = np.concatenate([np.cumsum(gaps[::-1])[::-1], [0]])
        low, high = 0, int(gaps[-int(np.ceil(holdout.enough_escapes(len(gaps))))]) - 1
        while True:
            step = (high - low) // _GRID + 1
            limits = np.append(np.arange(low, high, step), high)
            shorter = np.searchsorted(gaps, limits, side="right")
            longer = len(gaps) - shorter
            totals = (
                shorter_total[shorter]
                + longer * self._caught_total(site, limits)
                + (longer_slots[shorter] - longer * limits) * self._utilities.gathered(site, limits)
            )
            best = int(limits[totals.argmax()])
            if step == 1:
                return None if shorter_total[-1] >= totals.max() else best
            low, high = max(low, best - step), min(high, best + step)
