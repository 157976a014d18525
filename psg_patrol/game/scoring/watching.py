"""Attackers who start at a visit: any that they pick, or a random one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.grouping import previous_of_the_same
from psg_patrol.game.scoring import ceiling, holdout, screening
from psg_patrol.game.scoring.durations import best_choice, best_on_average, doubt
from psg_patrol.game.scoring.holdout import Candidate, Estimate
from psg_patrol.game.scoring.sightings import Sightings, sightings, starts_of
from psg_patrol.game.scoring.tally import Tally
from psg_patrol.game.timeline import ENOUGH_GAPS, Timeline


class Watcher:
    """Scores attacks that start at a visit, knowing the last ``memory`` sites.

    With a memory of 0 the attacker cannot tell visits apart, and so starts at a random one.
    """

    tracking = False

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
        weights, to_beat = self._timeline.game.weights, -np.inf
        for known in sightings(self._timeline, self._memory, self.tracking):
            states, knows_more = known.states, known.depth > 1 or known.ahead
            rivals = int(states.max() + 1) * len(sites) if known.is_detailed else 0
            to_beat = max(to_beat, certain) if knows_more else to_beat
            for site in sorted(sites, key=lambda site: -weights[site]):
                positions, delays = self._hopeful_starts(site, known, to_beat)
                seen = states[positions]
                if len(positions):
                    bound, state, slots = self._choose(site, seen, delays, rivals)
                    if knows_more and bound <= to_beat:
                        continue
                    to_beat = max(to_beat, bound)
                    first = positions[(seen == state).argmax()]
                    yield Candidate(bound, known.attack(site, slots, first))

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
        for seeing in sightings(timeline, self._memory, self.tracking):
            states, depth, ahead = seeing.states, seeing.depth, seeing.ahead
            if self.tracking and depth == 1 and not ahead:  # the legs from each site cover it
                continue
            previous = previous_of_the_same(states)
            fewest = np.full(states.max() + 1, ENOUGH_GAPS if seeing.is_detailed else 1)
            if ahead:  # a tracker has its own bound for the rare legs
                fewest[np.bincount(states) < ENOUGH_GAPS] = ENOUGH_GAPS
            for site in sorted(sites, key=lambda site: -timeline.game.weights[site]):
                if self._utilities.gathered(site, unseen[site]) > known:
                    seen, delays, independent = self._all_starts(site, states, previous)
                    independent[independent < fewest[: len(independent)]] = 0
                    known = self._raised(known, site, seen, delays, independent, unseen[site])
                    del seen, delays  # or two sites' starts would be held at once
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
        """Attacks that end before the robot could arrive, by the model and by the trace alike.

        There is none at a site that several robots come to.
        """
        if not self._memory:
            return
        timeline = self._timeline
        for site, robot in self._with_lone_guards(sites):
            visited = timeline.courses.guards[:, robot]
            away = np.where(visited, timeline.game.travel.slots[:, site], 0)
            away[site] = 0
            origin = int(away.argmax())
            soonest = int(timeline.trips(origin, site, robot).min(initial=away[origin]))
            if soonest > 1:
                yield Attack(site, soonest - 1, (origin,), robot=self._named(robot))

    def _with_lone_guards(self, sites: list[int]) -> list[tuple[int, int]]:
        guards = map(self._timeline.courses.lone_guard, sites)
        return [
            (site, robot) for site, robot in zip(sites, guards, strict=True) if robot is not None
        ]

    def _named(self, robot: int) -> int | None:
        """An attack names its robot only in a team."""
        return robot if self._timeline.courses.is_team else None

    def _plain_attack(self, site: int) -> tuple[Attack, Ints]:
        """An attack that picks no start, and its delays."""
        if self._memory:
            return Attack(site, None, (site,), on_leaving=True), self._timeline.absences(site)
        return Attack(site, None), self._timeline.starts(site).delays

    def _all_starts(self, site: int, states: Ints, previous: Ints) -> tuple[Ints, Ints, Ints]:
        """Each start's state and delay; and for each state, in how many gaps it comes."""
        positions, delays, firsts, counts = self._timeline.starts(site)
        new_in_gap = previous.take(positions) < np.repeat(firsts, counts)
        seen = states.take(positions)
        return seen, delays, np.bincount(seen, new_in_gap).astype(np.int64)

    def _raised(
        self, known: float, site: int, states: Ints, delays: Ints, independent: Ints, unseen: int
    ) -> float:
        """``known``, or any higher upper bound of a state that has ``independent`` samples."""
        gathered, penalty = partial(self._utilities.gathered, site), self._penalty
        hopeful = (independent > 0) & screening.ceiling_may_beat(
            known, states, gathered(delays), penalty, independent, float(gathered(unseen))
        )
        if not hopeful.any():
            return known
        usable = hopeful.take(states)
        tally = Tally(states[usable], delays[usable])
        bound = ceiling.upper_bound(tally, independent[tally.states], gathered, penalty, unseen)
        return max(known, bound)

    def _samples(self, attack: Attack) -> tuple[Ints, Ints]:
        """The delay after each start of the attack, and its block."""
        positions, delays, _, counts = self._timeline.starts(attack.site)
        blocks = np.repeat(holdout.blocks_of(len(counts)).astype(np.int8), counts)
        started = starts_of(attack, self._timeline)[positions]
        return delays[started], blocks[started]

    def _choose(
        self, site: int, states: Ints, delays: Ints, rivals: int = 0
    ) -> tuple[float, int, int | None]:
        gap_count = (len(self._timeline.gaps[site]) + 1) // 2
        gathered = partial(self._utilities.gathered, site)
        return best_choice(states, delays, gathered, self._penalty, gap_count, rivals)

    def _hopeful_starts(self, site: int, known: Sightings, to_beat: float) -> tuple[Ints, Ints]:
        """The choosing part's positions and delays, less the states that cannot beat a payoff."""
        choosing = holdout.blocks_of(len(self._timeline.gaps[site])) % 2 == 0
        positions, delays, _, _ = self._timeline.starts(site, choosing)
        if not (usable := known.usable.take(positions)).all():
            positions, delays = positions[usable], delays[usable]
        if to_beat <= 0 or not len(positions):
            return positions, delays
        seen, gathered = known.states.take(positions), self._utilities.gathered(site, delays)
        hopeful = screening.mean_may_beat(to_beat, seen, gathered, self._penalty)
        kept = np.flatnonzero(hopeful.take(seen))
        return positions[kept], delays[kept]
