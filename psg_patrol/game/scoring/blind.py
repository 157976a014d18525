"""The attacker who sees nothing, and starts in a random slot.

A gap of G slots holds G starts, with delays from 1 to G, so its total has a closed form.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.scoring import ceiling, holdout
from psg_patrol.game.scoring.holdout import Candidate, Estimate
from psg_patrol.game.timeline import Timeline
from psg_patrol.game.utility import Utilities

_GRID = 2048
_BOUND_GRID = 256


class Blind:
    """Scores attacks that start in a random slot in which the robot is not at the site."""

    def __init__(self, timeline: Timeline, penalty: float) -> None:
        self._timeline = timeline
        self._gaps = timeline.gaps
        self._payoffs = BlindPayoffs(timeline.game.utilities, penalty)

    def candidates(self, sites: list[int], certain: float) -> Iterator[Candidate]:
        """The best attack on each site."""
        for site in sites:
            gaps = self._gaps[site]
            gaps = np.sort(gaps[holdout.blocks_of(len(gaps)) % 2 == 0])
            attack = self._payoffs.best_attack(site, gaps, float(holdout.enough_escapes(len(gaps))))
            totals = self._payoffs.totals(attack, gaps)
            mean, error = holdout.ratio_and_error(totals, gaps.astype(float))
            yield Candidate(mean - holdout.CAUTION * error, attack)

    def value(self, attack: Attack) -> Estimate:
        """The attack's payoff on the part of the trace that did not choose it."""
        gaps = self._gaps[attack.site]
        blocks = holdout.blocks_of(len(gaps))
        return holdout.value(self._payoffs.totals(attack, gaps), gaps.astype(float), blocks)

    def lower_bound(self, attack: Attack) -> float:
        """The low end of :meth:`value`. Every gap ends in a capture, so none can be missed."""
        return self.value(attack).low

    def upper_bound(self, sites: list[int], known: float) -> float:
        """An upper confidence bound on all attacks on ``sites``, or ``known`` if that is more."""
        for site in sites:
            unseen = ceiling.unseen_gap(self._timeline, site)
            if self._timeline.game.utilities.gathered(site, unseen) > known:
                known = max(known, self._payoffs.upper_bound(site, self._gaps[site], unseen))
        return known

    def rough_guesses(self, sites: list[int]) -> Iterator[tuple[float, Attack]]:
        """For each site, the attack that did best on the whole trace, and its mean there."""
        for site in sites:
            gaps = np.sort(self._gaps[site])
            attack = self._payoffs.best_attack(site, gaps, float(holdout.enough_escapes(len(gaps))))
            yield float(self._payoffs.totals(attack, gaps).sum() / gaps.sum()), attack

    def safe_attacks(self, sites: list[int]) -> Iterator[Attack]:
        """None: a blind start may always be one slot before the robot arrives."""
        return iter(())


class BlindPayoffs:
    """What attacks pay when one starts in each slot of some gaps."""

    def __init__(self, utilities: Utilities, penalty: float) -> None:
        self._utilities = utilities
        self._penalty = penalty

    def totals(self, attack: Attack, gaps: Ints) -> Floats:
        """The sum over each gap's starts."""
        caught = gaps if attack.slots is None else np.minimum(gaps, attack.slots)
        escaped = (gaps - caught) * self._utilities.gathered(attack.site, caught)
        return self._caught_total(attack.site, caught) + escaped

    def best_attack(self, site: int, gaps: Ints, escapes: float = 1) -> Attack:
        """Search a grid of durations over sorted ``gaps``, refining it down to single slots.

        Args:
            escapes: how many gaps a time limit must be shorter than.
        """
        shorter_total = np.concatenate([[0], np.cumsum(self._caught_total(site, gaps))])
        longer_slots = np.concatenate([np.cumsum(gaps[::-1])[::-1], [0]])
        low, high = 0, int(gaps[-int(np.ceil(escapes))]) - 1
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
                return Attack(site, None if shorter_total[-1] >= totals.max() else best)
            low, high = max(low, best - step), min(high, best + step)

    def upper_bound(self, site: int, seen: Ints, unseen: int) -> float:
        """The largest upper confidence bound over a grid of durations; see :mod:`ceiling`."""
        lengths, counts = np.unique(seen, return_counts=True)
        gaps = np.append(lengths, unseen).astype(float)
        weights = np.append(counts, ceiling.imagined_weight(counts[-1]))
        limits = np.unique(np.linspace(0, unseen, _BOUND_GRID).round())
        shorter = np.searchsorted(gaps, limits, side="right")

        def over_shorter(values: Floats) -> Floats:
            sums: Floats = np.append(0, np.cumsum(weights * values))[shorter]
            return sums

        def over_longer(values: Floats) -> Floats:
            sums: Floats = np.append(np.cumsum((weights * values)[::-1])[::-1], 0)[shorter]
            return sums

        # A gap that is longer than the limit has the total base + prize * gap.
        caught, prize = self._caught_total(site, gaps), self._utilities.gathered(site, limits)
        base = self._caught_total(site, limits) - limits * prize
        longer, longer_slots, slots = over_longer(gaps**0), over_longer(gaps), weights @ gaps
        mean = (over_shorter(caught) + base * longer + prize * longer_slots) / slots
        squared_residuals = (
            over_shorter(caught**2)
            - 2 * mean * over_shorter(caught * gaps)
            + mean**2 * over_shorter(gaps**2)
            + base**2 * longer
            + 2 * base * (prize - mean) * longer_slots
            + (prize - mean) ** 2 * over_longer(gaps**2)
        )
        error = np.sqrt(squared_residuals.clip(0)) / slots
        return float(np.minimum(mean + ceiling.errors_for(len(seen)) * error, prize).max())

    def _caught_total(self, site: int, starts: Any) -> Floats:
        """The total of the last ``starts`` starts of a gap, if all of them are caught."""
        total: Floats = self._utilities.gathered_sum(site, starts) - self._penalty * starts
        return total
