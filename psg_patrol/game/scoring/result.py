"""A score: the best attack, by the sites' names and in seconds."""

from __future__ import annotations

import math
from dataclasses import dataclass

from psg_patrol.game.attack import Attack
from psg_patrol.game.game import Game
from psg_patrol.game.shifts import Break
from psg_patrol.game.timeline import Timeline

_WIDE_IN_LOOP_PAYOFFS = 0.1


@dataclass(frozen=True)
class Score:
    """The best attack found.

    Attributes:
        payoff: the attack's mean payoff. ``low`` and ``high`` are a 95% interval for the best
            attack's. ``high`` is infinite if the trace supports no limit.
        attack: the plan in site numbers and slots, or None if no attack pays.
        site: the name of the site attacked, or None.
        duration: in seconds; infinite for an attack that goes on until it is caught.
        after: the names of the visits that the attacker waits for, oldest first.
        too_short: the trace has too few visits to trust the figure.
        overdue: the sites that seem to have dropped out of the patrol.
        growing: the payoff is what an attack on a neglected site has gathered so far.
        at_least: the payoff is only a lower bound, and the truth may lie far above it.
        breaks: the breaks between the shifts that were scored.
        toward: the name of the site that a ``tracking`` attacker waits for the robot to make for.
        robot: in a team, the name of the robot that ``after`` and ``toward`` speak of.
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
    at_least: bool = False
    breaks: tuple[Break, ...] = ()
    toward: str | None = None
    robot: str | None = None


def is_wide(bound: float, high: float, loop_payoff: float) -> bool:
    """Whether there is so much room above a lower ``bound`` that it is no result."""
    return high > bound + _WIDE_IN_LOOP_PAYOFFS * loop_payoff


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
        toward=None if attack is None or attack.toward is None else game.names[attack.toward],
    )


def robot_of(timeline: Timeline, attack: Attack | None) -> str | None:
    """The name of the robot that an attack on a team goes by."""
    if attack is None or attack.robot is None:
        return None
    return timeline.trace.robot_names[attack.robot]
