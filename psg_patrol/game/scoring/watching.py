"""Attackers who start at a visit: any that they pick, only their own site's, or a random one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from psg_patrol.arrays import Flags, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.scoring import ceiling, holdout
from psg_patrol.game.scoring.durations import best_choice, best_on_average, doubt
from psg_patrol.game.scoring.holdout import Candidate, Estimate
from psg_patrol.game.scoring.tally import Tally
from psg_patrol.game.timeline import ENOUGH_GAPS, Timeline


class Watcher:
    """Scores attacks that start at a visit, knowing the last ``memory`` sites.

    With a memory of 0 the attacker cannot tell visits apart, and so starts at a random one.
    """

    def __init__(self, timeline: Timeline, penalty: float, memory: int) -> None:
        self._timeline = timeline
        self._penalty = penalty
        self._utilities = timeline.game.utilities
        self._memory = memory

    def candidates(self, sites: list[int], certain: float) -> Iterator[Candidate]:
        """Attacks that include the best one on any site, with any length of memory.

        Shorter memories compete too, because they have more samples for each state. A longer one
        has so many rare states that it must be better beyond the luck of the draw, and better
        than an attack that is ``certain`` to pay so much.
        """
        trace, weights = self._timeline.sites, self._timeline.game.weights
        states, to_beat = np.zeros_like(trace), -np.inf
        for depth in range(min(1, self._memory), self._memory + 1):
            if depth:
                states = self._deepened(states, depth)
            rivals = int(states.max() + 1) * len(sites) * (depth > 1)
            to_beat = max(to_beat, certain) if rivals else to_beat
            for site in sorted(sites, key=lambda site: -weights[site]):
                positions, delays, blocks = self._starts(site)
                choosing = (blocks % 2 == 0) & (positions >= depth - 1)
                positions = positions[choosing]
                seen, delays = states[positions], delays[choosing]
                if to_beat > 0:  # no attack pays more than an unlimited one with no penalty
                    surplus = np.bincount(seen, self._utilities.gathered(site, delays) - to_beat)
                    hopeful = surplus[seen] > 0
                    positions, seen, delays = positions[hopeful], seen[hopeful], delays[hopeful]
                if len(positions):
                    bound, state, slots = self._choose(site, seen, delays, rivals)
                    if rivals and bound <= to_beat:
                        continue
                    end = positions[(seen == state).argmax()] + 1
                    after = tuple(trace[end - depth : end].tolist())
                    to_beat = max(to_beat, bound)
                    yield Candidate(bound, Attack(site, slots, after))

    def value(self, attack: Attack) -> Estimate:
        """The attack's payoff on the part of the trace that did not choose it."""
        delays, blocks = self._samples(attack)
        payoffs = attack.payoff(self._utilities, self._penalty, delays)
        estimate = holdout.value(payoffs, np.ones(len(delays)), blocks)
        if attack.caught(delays).any():
            return estimate
        # Never caught, so the samples have no variance: allow for a rare capture (rule of three).
        risk = 3 * float(doubt(int((delays == delays.min()).sum()))) / len(delays)
        return replace(estimate, low=estimate.low - risk * (self._penalty + estimate.payoff))

    def lower_bound(self, attack: Attack) -> float:
        """The low end of :meth:`value`, less one early capture that the samples may have missed."""
        estimate, (delays, _) = self.value(attack), self._samples(attack)
        imagined = float(ceiling.imagined_weight(int((delays == delays.min()).sum())))
        loss = max(0.0, self._penalty + estimate.payoff)
        return estimate.low - loss * imagined / len(delays)

    def upper_bound(self, sites: list[int], known: float) -> float:
        """An upper confidence bound on all attacks on ``sites``, or ``known`` if that is more.

        Most histories of several visits are too rare to say anything of, and are left out.
        """
        timeline = self._timeline
        unseen = {site: ceiling.unseen_gap(timeline, site) for site in sites}
        states = np.zeros_like(timeline.sites)
        for depth in range(min(1, self._memory), self._memory + 1):
            if depth:
                states = self._deepened(states, depth)
            previous = _previous_of_the_same(states)
            fewest = ENOUGH_GAPS if depth > 1 else 1
            for site in sorted(sites, key=lambda site: -timeline.game.weights[site]):
                if self._utilities.gathered(site, unseen[site]) <= known:
                    continue
                positions, delays, gaps = timeline.starts(site)
                seen = states[positions]
                gap_begins = positions[np.flatnonzero(np.diff(gaps, prepend=-1))][gaps]
                independent = np.bincount(
                    seen[previous[positions] < gap_begins], None, seen.max() + 1
                )
                usable = independent[seen] >= fewest
                if usable.any():
                    tally = Tally(seen[usable], delays[usable])
                    bound = self._bound(site, tally, independent[tally.states], unseen[site])
                    known = max(known, bound)
        return known

    def rough_guesses(self, sites: list[int]) -> Iterator[tuple[float, Attack]]:
        """For each site, the attack that did best on the whole trace, and its mean there.

        Only the start at the site itself is tried: on a few samples, the best of all is luck.
        """
        for site in sites:
            attack, delays = self._plain_attack(site)
            if len(delays):
                gathered = partial(self._utilities.gathered, site)
                escapes = float(holdout.enough_escapes(len(delays)))
                mean, slots = best_on_average(delays, gathered, self._penalty, escapes)
                yield mean, replace(attack, slots=slots)

    def safe_attacks(self, sites: list[int]) -> Iterator[Attack]:
        """Attacks that end before the robot could arrive, by the model and by the trace alike."""
        if not self._memory:
            return
        timeline = self._timeline
        visited = np.array([len(at) > 0 for at in timeline.visits])
        for site in sites:
            away = np.where(visited, timeline.game.travel.slots[:, site], 0)
            away[site] = 0
            origin = int(away.argmax())
            soonest = int(timeline.trips(origin, site).min(initial=away[origin]))
            if soonest > 1:
                yield Attack(site, soonest - 1, (origin,))

    def _plain_attack(self, site: int) -> tuple[Attack, Ints]:
        """An attack that picks no start, and its delays."""
        if self._memory:
            return Attack(site, None, (site,), on_leaving=True), self._timeline.absences(site)
        return Attack(site, None), self._timeline.starts(site)[1]

    def _bound(self, site: int, tally: Tally, independent: Ints, unseen: int) -> float:
        gathered = partial(self._utilities.gathered, site)
        return ceiling.upper_bound(tally, independent, gathered, self._penalty, unseen)

    def _samples(self, attack: Attack) -> tuple[Ints, Ints]:
        """The delay after each start of the attack, and its block."""
        positions, delays, blocks = self._starts(attack.site)
        started = self._follows(attack.after)[positions]
        return delays[started], blocks[started]

    def _choose(
        self, site: int, states: Ints, delays: Ints, rivals: int = 0
    ) -> tuple[float, int, int | None]:
        gap_count = (len(self._timeline.gaps[site]) + 1) // 2
        gathered = partial(self._utilities.gathered, site)
        return best_choice(states, delays, gathered, self._penalty, gap_count, rivals)

    def _starts(self, site: int) -> tuple[Ints, Ints, Ints]:
        """The position, delay and block of each possible start."""
        positions, delays, gaps = self._timeline.starts(site)
        blocks = holdout.blocks_of(len(self._timeline.gaps[site])).astype(np.int8)
        return positions, delays, blocks[gaps]

    def _deepened(self, states: Ints, depth: int) -> Ints:
        """Number the distinct histories of ``depth`` sites, from those one site shorter."""
        older = np.roll(self._timeline.sites, depth - 1)
        if depth == 1:
            return older
        return np.unique(states * self._timeline.game.size + older, return_inverse=True)[1]

    def _follows(self, history: tuple[int, ...]) -> Flags:
        """Mark the visits at which the latest sites are ``history``."""
        trace = self._timeline.sites
        matches = np.arange(len(trace)) >= len(history) - 1
        for age, site in enumerate(reversed(history)):
            matches &= np.roll(trace, age) == site
        return matches


class LocalWatcher(Watcher):
    """Scores attacks that start when the robot leaves the site itself.

    Args:
        on_leaving: if not set, a stay counts as leaving and coming back.
    """

    def __init__(self, timeline: Timeline, penalty: float, on_leaving: bool) -> None:
        super().__init__(timeline, penalty, memory=0)
        self._on_leaving = on_leaving

    def candidates(self, sites: list[int], certain: float) -> Iterator[Candidate]:
        """The best attack on each site."""
        for site in sites:
            gaps, blocks = self._absences(site)
            if len(gaps):
                choosing = gaps[blocks % 2 == 0]
                bound, _, slots = self._choose(site, np.zeros_like(choosing), choosing)
                yield Candidate(bound, Attack(site, slots, (site,), self._on_leaving))

    def upper_bound(self, sites: list[int], known: float) -> float:
        """An upper confidence bound on all attacks on ``sites``, or ``known`` if that is more."""
        for site in sites:
            gaps, _ = self._absences(site)
            if len(gaps):
                tally, unseen = (
                    Tally(np.zeros_like(gaps), gaps),
                    ceiling.unseen_gap(self._timeline, site),
                )
                known = max(known, self._bound(site, tally, tally.chances, unseen))
        return known

    def _plain_attack(self, site: int) -> tuple[Attack, Ints]:
        return Attack(site, None, (site,), self._on_leaving), self._absences(site)[0]

    def _samples(self, attack: Attack) -> tuple[Ints, Ints]:
        return self._absences(attack.site)

    def _absences(self, site: int) -> tuple[Ints, Ints]:
        gaps = self._timeline.absences(site) if self._on_leaving else self._timeline.gaps[site]
        return gaps, holdout.blocks_of(len(gaps))


def _previous_of_the_same(states: Ints) -> Ints:
    """For each position, the latest earlier one with the same state, or -1."""
    order = np.argsort(states, kind="stable")
    previous = np.full(len(states), -1)
    repeated = np.flatnonzero(np.diff(states[order]) == 0)
    previous[order[repeated + 1]] = order[repeated]
    return previous
