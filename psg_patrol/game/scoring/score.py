"""The one entry point for scoring a trace."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from psg_patrol.game.attack import MEMORY_RANGE, VISIBILITIES, Attack
from psg_patrol.game.game import Game
from psg_patrol.game.penalty import Penalty
from psg_patrol.game.scoring.blind import Blind
from psg_patrol.game.scoring.holdout import Estimate
from psg_patrol.game.scoring.watching import LocalWatcher, Watcher
from psg_patrol.game.timeline import ENOUGH_GAPS, Timeline
from psg_patrol.game.trace import Trace
from psg_patrol.values import choice, whole_number


@dataclass(frozen=True)
class Score:
    """The best attack found.

    Attributes:
        payoff: the attack's mean payoff. ``low`` and ``high`` are its 95% interval.
        attack: the plan in site numbers and slots, or None if no attack pays.
        site: the name of the site attacked, or None.
        duration: in seconds; infinite for an attack that goes on until it is caught.
        after: the names of the visits that the attacker waits for, oldest first.
        too_short: the trace has too few visits to trust the figure.
        overdue: the sites that seem to have dropped out of the patrol.
        growing: the payoff is what an attack on a neglected site has gathered so far.
    """

    visibility: str
    payoff: float
    low: float
    high: float
    attack: Attack | None
    site: str | None
    duration: float
    after: tuple[str, ...]
    too_short: bool = False
    overdue: tuple[str, ...] = ()
    growing: bool = False


def score(
    game: Game,
    trace: Trace,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    from_arrival: bool = False,
    until: float | None = None,
) -> Score:
    """Find the attacker's best attack on one part of ``trace``, and value it on the other.

    Args:
        penalty: see :meth:`Game.penalty`.
        memory: how many of the latest visits a ``full`` attacker takes into account.
        from_arrival: as in the paper's closed forms, the ``none`` attacker starts at a random
            arrival, and the ``local`` one at every visit to its site, even if the robot stays.
        until: the time in seconds up to which no further visit happened.
    """
    timeline = Timeline(game, trace, until)
    attacker = _attacker(timeline, visibility, game.penalty(penalty), memory, from_arrival)
    targets = game.utilities.targets
    revisited = [site for site in targets if len(timeline.gaps[site])]
    neglected = [site for site in targets if timeline.unusually_idle(site)]
    too_short = min(len(timeline.gaps[site]) for site in targets) < ENOUGH_GAPS

    # Payoffs that need no estimate: staying home, outrunning the robot, and a neglected site.
    certain: list[tuple[float, Attack | None]] = [(0.0, None)]
    for safe in attacker.safe_attacks(revisited):
        certain.append((float(game.utilities.gathered(safe.site, safe.slots)), safe))
    unanswered = [_unanswered(timeline, site, visibility) for site in neglected]
    floor, attack = max(certain + unanswered, key=lambda pair: pair[0])
    growing = (floor, attack) in unanswered

    estimate = Estimate(floor, floor, floor)
    chosen = max(attacker.candidates(revisited, floor), key=lambda found: found.bound, default=None)
    if chosen is not None:
        estimate = attacker.value(chosen.attack)
        too_short |= estimate.samples < ENOUGH_GAPS // 3
        if estimate.payoff > floor:
            attack, growing = chosen.attack, False

    payoffs = max(floor, estimate.payoff), max(floor, estimate.low), max(floor, estimate.high)
    overdue = tuple(game.names[site] for site in neglected if timeline.overdue(site))
    result = described(game, visibility, payoffs, attack)
    return replace(result, too_short=too_short, overdue=overdue, growing=growing)


def described(
    game: Game, visibility: str, payoffs: tuple[float, float, float], attack: Attack | None
) -> Score:
    """A score for ``attack``, given its payoff and then the ends of its interval."""
    slots = 0 if attack is None else attack.slots
    return Score(
        visibility,
        *payoffs,
        attack=attack,
        site=None if attack is None else game.names[attack.site],
        duration=math.inf if slots is None else float(game.to_seconds(slots)),
        after=() if attack is None else tuple(game.names[site] for site in attack.after),
    )


def _attacker(
    timeline: Timeline, visibility: str, penalty: float, memory: int, from_arrival: bool
) -> Watcher | Blind:
    memory = whole_number("memory", memory, MEMORY_RANGE)
    if choice("visibility", visibility, VISIBILITIES) == "full":
        return Watcher(timeline, penalty, memory)
    if visibility == "local":
        return LocalWatcher(timeline, penalty, on_leaving=not from_arrival)
    return Watcher(timeline, penalty, memory=0) if from_arrival else Blind(timeline, penalty)


def _unanswered(timeline: Timeline, site: int, visibility: str) -> tuple[float, Attack | None]:
    """What an attack that began in the site's unfinished gap has gathered by now."""
    utilities, idle = timeline.game.utilities, int(timeline.open_gaps[site])
    if visibility == "none":
        return float(utilities.gathered_sum(site, idle)) / idle, Attack(site, idle)
    return float(utilities.gathered(site, idle)), Attack(site, idle, (site,))
