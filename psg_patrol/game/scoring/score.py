"""The one entry point for scoring a trace."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from psg_patrol.game.attack import ALL_VISIBILITIES, MEMORY_RANGE, Attack
from psg_patrol.game.game import Game
from psg_patrol.game.scoring.blind import Blind
from psg_patrol.game.scoring.ceiling import FEWEST_ABSENCES
from psg_patrol.game.scoring.holdout import Estimate
from psg_patrol.game.scoring.local import LocalWatcher
from psg_patrol.game.scoring.result import Score, described, is_wide, robot_of
from psg_patrol.game.scoring.tracking import Tracker
from psg_patrol.game.scoring.watching import Watcher
from psg_patrol.game.timeline import ENOUGH_GAPS, Timeline
from psg_patrol.game.trace import Trace
from psg_patrol.values import choice, whole_number
from psg_patrol.values.penalty import Penalty

_ENOUGH_SAMPLES = ENOUGH_GAPS // 3


def score(
    game: Game,
    trace: Trace,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    from_arrival: bool = False,
    until: float | None = None,
    break_after: float | None = None,
) -> Score:
    """Find the attacker's best attack on one part of ``trace``, and value it on the other.

    The interval also allows for a better attack that the trace is too short to show. If it is
    too short to split, the payoff is a rough guess from all of it.

    Args:
        penalty: see :meth:`Game.penalty`.
        memory: how many of the latest visits a ``full`` or ``tracking`` attacker goes by.
        from_arrival: as in the paper's closed forms, the ``none`` attacker starts at a random
            arrival, and the ``local`` one at every visit to its site, even if the robot stays.
        until: the time in seconds up to which no further visit happened.
        break_after: see :func:`find_breaks`.
    """
    timeline = Timeline(game, trace, until, break_after)
    return examine(timeline, visibility, penalty, memory=memory, from_arrival=from_arrival).score


class Findings(NamedTuple):
    """What :func:`score` and :func:`found_attack` give, from one search."""

    score: Score
    found: Score


def examine(
    timeline: Timeline,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    from_arrival: bool = False,
) -> Findings:
    """Search a timeline, which can serve several attackers. The arguments are :func:`score`'s."""
    game = timeline.game
    attacker = _attacker(timeline, visibility, game.penalty(penalty), memory, from_arrival)
    search = _Search(timeline, attacker, visibility)
    found, targets = search.result(), game.utilities.targets

    # One long wait is no proof of a high mean, until the site is overdue.
    overdue = [pair for site, pair in search.unanswered.items() if timeline.overdue(site)]
    low = floor = max(payoff for payoff, _ in search.certain + overdue)
    if search.chosen:
        low = max(low, attacker.lower_bound(search.chosen.attack))

    payoff, attack = found.payoff, found.attack
    if found.too_short and not found.growing:
        guesses = attacker.rough_guesses(search.unsettled_sites())
        guess = max(guesses, key=_payoff_of, default=(0.0, None))
        if guess[0] > (payoff if search.is_settled else search.floor):
            payoff, attack = guess

    high = math.inf
    if not found.growing and all(_is_known(timeline, site) for site in targets):
        # An interval from a handful of batches is wider than the whole trace gives reason for.
        high = attacker.upper_bound(targets, payoff if found.too_short else found.high)
    best = replace(
        described(game, visibility, (payoff, min(low, payoff), high), attack),
        too_short=found.too_short or (math.isinf(high) and not found.growing),
        overdue=found.overdue,
        growing=found.growing,
        at_least=payoff == floor and is_wide(payoff, high, game.loop_payoff),
        breaks=found.breaks,
        robot=robot_of(timeline, attack),
    )
    return Findings(best, found)


def found_attack(
    game: Game,
    trace: Trace,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
) -> Score:
    """Like :func:`score`, but the interval is for the attack that was found, and always finite.

    That is quicker, and the better measure to rank patrols by on traces of one length.
    """
    timeline = Timeline(game, trace)
    attacker = _attacker(timeline, visibility, game.penalty(penalty), memory, from_arrival=False)
    return _Search(timeline, attacker, visibility).result()


class _Search:
    """The attacks that need no estimate, and the one that the choosing part of a trace prefers.

    Attributes:
        certain: the payoffs and attacks of staying home, and of outrunning the robot.
        unanswered: for each neglected site, the attack that is under way there.
        floor: the most that any of those pays.
        chosen: the choosing part's attack, or None.
        estimate: the chosen attack's payoff on the other part; 0 if there is no such attack.
    """

    def __init__(self, timeline: Timeline, attacker: Watcher | Blind, visibility: str) -> None:
        self._timeline, self._visibility = timeline, visibility
        utilities = timeline.game.utilities
        self.revisited = [site for site in utilities.targets if len(timeline.gaps[site])]
        self.certain: list[tuple[float, Attack | None]] = [(0.0, None)]
        for safe in attacker.safe_attacks(self.revisited):
            self.certain.append((float(utilities.gathered(safe.site, safe.slots)), safe))
        self.unanswered = {
            site: _unanswered(timeline, site, visibility)
            for site in utilities.targets
            if timeline.unusually_idle(site)
        }
        self.floor, self._sure = max([*self.certain, *self.unanswered.values()], key=_payoff_of)
        candidates = attacker.candidates(self.revisited, self.floor)
        self.chosen = max(candidates, key=lambda found: found.bound, default=None)
        self.estimate = attacker.value(self.chosen.attack) if self.chosen else Estimate(0, 0, 0)

    @property
    def is_settled(self) -> bool:
        """Whether the chosen attack has enough samples, and beats those that need no estimate."""
        return self.estimate.payoff > self.floor and self.estimate.samples >= _ENOUGH_SAMPLES

    def unsettled_sites(self) -> list[int]:
        """The sites of which the split says too little. It never chooses a seldom visited one."""
        if not self.is_settled:
            return self.revisited
        absences = self._timeline.absences
        return [site for site in self.revisited if len(absences(site)) < _ENOUGH_SAMPLES]

    def result(self) -> Score:
        """The better of the two kinds of attack, with its own interval."""
        timeline, estimate, floor = self._timeline, self.estimate, self.floor
        game = timeline.game
        too_short = min(len(timeline.gaps[site]) for site in game.utilities.targets) < ENOUGH_GAPS
        attack, growing = self._sure, (floor, self._sure) in self.unanswered.values()
        if self.chosen:
            too_short |= estimate.samples < _ENOUGH_SAMPLES
            if estimate.payoff > floor:
                attack, growing = self.chosen.attack, False
        payoffs = max(floor, estimate.payoff), max(floor, estimate.low), max(floor, estimate.high)
        return replace(
            described(game, self._visibility, payoffs, attack),
            too_short=too_short,
            overdue=tuple(game.names[site] for site in self.unanswered if timeline.overdue(site)),
            growing=growing,
            breaks=tuple(timeline.breaks),
            robot=robot_of(timeline, attack),
        )


def _attacker(
    timeline: Timeline, visibility: str, penalty: float, memory: int, from_arrival: bool
) -> Watcher | Blind:
    memory = whole_number("memory", memory, MEMORY_RANGE)
    if choice("visibility", visibility, ALL_VISIBILITIES) == "full":
        return Watcher(timeline, penalty, memory)
    if visibility == "tracking":
        return Tracker(timeline, penalty, memory)
    if visibility == "local":
        return LocalWatcher(timeline, penalty, on_leaving=not from_arrival)
    return Watcher(timeline, penalty, memory=0) if from_arrival else Blind(timeline, penalty)


def _unanswered(timeline: Timeline, site: int, visibility: str) -> tuple[float, Attack | None]:
    """What an attack that began in the site's unfinished gap has gathered by now."""
    utilities, idle = timeline.game.utilities, int(timeline.open_gaps[site])
    if visibility == "none":
        return float(utilities.gathered_sum(site, idle)) / idle, Attack(site, idle)
    return float(utilities.gathered(site, idle)), Attack(site, idle, (site,))


def _is_known(timeline: Timeline, site: int) -> bool:
    """Whether the robot came back often enough to bound the site's gaps, or never left it."""
    absences = len(timeline.absences(site))
    visits, is_team = len(timeline.visits[site]), timeline.courses.is_team
    never_left = (
        not absences and visits > ENOUGH_GAPS and (is_team or visits == len(timeline.sites))
    )
    return absences >= FEWEST_ABSENCES or (never_left and len(timeline.gaps[site]) > 0)


def _payoff_of(pair: tuple[float, Attack | None]) -> float:
    return pair[0]
