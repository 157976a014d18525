"""Break-ins of a fixed length, scored from a trace.

As for payoffs, one part of the trace chooses a start and a site, and the other values the choice.
The far end of an interval allows for every start that was not chosen.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from psg_patrol.game.attack import ALL_VISIBILITIES, MEMORY_RANGE, Attack
from psg_patrol.game.game import Game
from psg_patrol.game.grouping import previous_of_the_same
from psg_patrol.game.scoring import escapes, holdout
from psg_patrol.game.scoring.break_in_score import BreakInScore, Escape, summed_up
from psg_patrol.game.scoring.escapes import Escapes, wilson
from psg_patrol.game.scoring.result import robot_of
from psg_patrol.game.scoring.sightings import sightings
from psg_patrol.game.scoring.tracking import Tracker
from psg_patrol.game.scoring.watching import Watcher
from psg_patrol.game.timeline import ENOUGH_GAPS, Timeline
from psg_patrol.game.trace import Trace
from psg_patrol.values import choice, whole_number

_ERRORS = 1.96
_ENOUGH_SAMPLES = ENOUGH_GAPS // 3


class _Pick(NamedTuple):
    """A break-in, the ``merit`` that it was chosen by, and the samples that then valued it."""

    merit: float
    escape: Escape
    samples: float = math.inf


class BreakInFindings(NamedTuple):
    """What :func:`break_in_score` and :func:`found_break_in` give, from one search."""

    score: BreakInScore
    found: BreakInScore


def break_in_score(
    game: Game,
    trace: Trace,
    visibility: str = "full",
    *,
    memory: int = 1,
    from_arrival: bool = False,
    until: float | None = None,
    break_after: float | None = None,
) -> BreakInScore:
    """The best break-in, for the game's ``break_in`` times. The arguments are :func:`score`'s.

    The lowest of many estimates is too low, so ``capture`` may lie above some of ``captures``.
    """
    timeline = Timeline(game, trace, until, break_after)
    return examine_break_ins(timeline, visibility, memory=memory, from_arrival=from_arrival).score


def found_break_in(
    game: Game, trace: Trace, visibility: str = "full", *, memory: int = 1
) -> BreakInScore:
    """Like :func:`break_in_score`, but the intervals are for the break-ins that were found.

    That is the better measure to rank patrols by on traces of one length.
    """
    return examine_break_ins(Timeline(game, trace), visibility, memory=memory).found


def examine_break_ins(
    timeline: Timeline, visibility: str = "full", *, memory: int = 1, from_arrival: bool = False
) -> BreakInFindings:
    """Search a timeline, which can serve several attackers."""
    game, targets = timeline.game, timeline.game.utilities.targets
    choice("visibility", visibility, ALL_VISIBILITIES)
    memory, gains = whole_number("memory", memory, MEMORY_RANGE), game.break_in_gains
    rivals: dict[int, list[_Pick]] = defaultdict(list)
    ceilings = dict.fromkeys(targets, 0.0)
    for site, pick in _without_estimate(timeline, visibility):
        rivals[site].append(pick)
        ceilings[site] = 1.0
    for site, counted, fewest in _counts(timeline, visibility, memory, from_arrival):
        rivals[site].append(_chosen(counted, len(targets)))
        share, samples = counted.of([0, 1])
        bounds = wilson(share, samples, _ERRORS)[samples >= fewest]
        ceilings[site] = float(bounds.max(initial=ceilings[site]))
    picks = {site: max(rivals[site], key=lambda pick: pick.merit) for site in targets}
    best = max(targets, key=lambda site: gains[site] * picks[site].merit)
    weakest = max(targets, key=lambda site: (picks[site].merit, gains[site]))

    fewest_gaps = min(len(timeline.gaps[site]) for site in targets)
    fewest_samples = min(picks[best].samples, picks[weakest].samples)
    bounded = {
        site: pick.escape._replace(high=max(pick.escape.chance, ceilings[site]))
        for site, pick in picks.items()
    }
    result = replace(
        summed_up(game, visibility, bounded, best, weakest),
        too_short=fewest_gaps < ENOUGH_GAPS or fewest_samples < _ENOUGH_SAMPLES,
        overdue=tuple(game.names[site] for site in targets if timeline.overdue(site)),
        breaks=tuple(timeline.breaks),
        robot=robot_of(timeline, picks[best].escape.attack),
    )
    high = float(gains[best] * picks[best].escape.high)
    found = replace(result, high=high, capture_low=1 - picks[weakest].escape.high)
    return BreakInFindings(result, found)


def _without_estimate(timeline: Timeline, visibility: str) -> Iterator[tuple[int, _Pick]]:
    """Break-ins at sites that the robot has left for good, and those that outrun it."""
    game, slots = timeline.game, timeline.game.break_in_slots.tolist()
    for site in game.utilities.targets:
        idle, blind = int(timeline.open_gaps[site]), visibility == "none"
        attack = Attack(site, slots[site], () if blind else (site,))
        if idle > slots[site] and timeline.unusually_idle(site):
            chance = 1 - slots[site] / idle if blind else 1.0
            low = chance if timeline.overdue(site) else 0.0
            yield site, _Pick(chance, Escape(chance, low, 1.0, attack))
        elif not len(timeline.gaps[site]):  # nothing shows that the robot ever comes back
            yield site, _Pick(0.0, Escape(1.0, 0.0, 1.0, attack), samples=0)
    if visibility in ("full", "tracking"):
        watcher = (Tracker if visibility == "tracking" else Watcher)(timeline, 0.0, memory=1)
        for safe in watcher.safe_attacks(_revisited(timeline)):
            if safe.caught(slots[safe.site]):  # so it lasts at least as long as a break-in
                attack = replace(safe, slots=slots[safe.site])
                yield safe.site, _Pick(1.0, Escape(1.0, 1.0, 1.0, attack))


def _counts(
    timeline: Timeline, visibility: str, memory: int, from_arrival: bool
) -> Iterator[tuple[int, Escapes, int]]:
    """Each site's escapes, for each way to pick a start; and the samples that a bound needs."""
    slots, sites = timeline.game.break_in_slots.tolist(), _revisited(timeline)
    if visibility == "local":
        for site in sites:
            gaps = timeline.gaps[site] if from_arrival else timeline.absences(site)
            attack = Attack(site, slots[site], (site,), on_leaving=not from_arrival)
            yield site, escapes.from_departures(gaps, attack), 1
    elif visibility == "none" and not from_arrival:
        for site in sites:
            yield site, escapes.from_any_slot(timeline.gaps[site], site, slots[site]), 0
    else:
        memory = 0 if visibility == "none" else memory
        for known in sightings(timeline, memory, tracking=visibility == "tracking"):
            previous = previous_of_the_same(known.states)
            for site in sites:
                counted = escapes.from_visits(timeline, site, slots[site], known, previous)
                yield site, counted, ENOUGH_GAPS if known.is_detailed else 1


def _chosen(counted: Escapes, sites: int) -> _Pick:
    """The start that is best beyond the luck of the draw, among those of so many ``sites``."""
    share, samples = counted.of([0])
    if not samples.any():
        return _Pick(-1.0, Escape(0.0, 0.0, 1.0, None))
    errors = max(holdout.CAUTION, math.sqrt(2 * math.log(sites * len(share))))
    merits = wilson(share, samples, -errors) - (samples == 0)
    state = int(samples.argmax() if merits.max() == 0 else merits.argmax())
    chance, held_out = (float(values[state]) for values in counted.of([1]))
    if held_out:
        low, high = (float(wilson(chance, held_out, side * _ERRORS)) for side in (-1, 1))
    else:
        chance, low, high = float(share[state]), 0.0, 1.0
    return _Pick(float(merits[state]), Escape(chance, low, high, counted.attack(state)), held_out)


def _revisited(timeline: Timeline) -> list[int]:
    return [site for site in timeline.game.utilities.targets if len(timeline.gaps[site])]
