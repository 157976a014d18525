"""What the search returns."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from psg_patrol.game import Chain

MAX_STATES = 3000


class AtPenalty(NamedTuple):
    """The figures of a :class:`Solution` at one penalty of a range."""

    penalty: float
    payoff: float
    high: float
    lower_bound: float


class Capture(NamedTuple):
    """The least ``chance`` of catching a break-in, which needs ``shortest`` to ``longest`` s."""

    chance: float
    shortest: float
    longest: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A chain, and what an attacker with this ``visibility`` and ``penalty`` gets against it.

    Attributes:
        payoff: that of the best attack, exactly. A ``full`` attacker knows the chain's state.
        high: no attack pays more. It is ``payoff``, unless the chain mixes very slowly.
        lower_bound: no patrol leaves this attacker less.
        over_range: if it was made for a range of penalties, its figures from one end to the other.
            ``penalty`` is then the middle.
        capture: if it was made against break-ins. The payoffs are then theirs, and ``penalty``
            is 0.
        is_steered: whether the patrol steers so as to keep ``max_idle``, or only makes detours.
    """

    chain: Chain
    visibility: str
    penalty: float
    payoff: float
    high: float
    lower_bound: float
    over_range: tuple[AtPenalty, ...] = ()
    capture: Capture | None = None
    is_steered: bool = False

    @property
    def gap(self) -> float:
        """The most that any other patrol could save, as a share of the payoff."""
        if math.isclose(self.high, self.lower_bound, abs_tol=1e-8 * self.penalty):
            return 0.0
        return 1 - self.lower_bound / self.high

    @property
    def figures(self) -> tuple[AtPenalty, ...]:
        """For each penalty that it was made for."""
        own = AtPenalty(self.penalty, self.payoff, self.high, self.lower_bound)
        return self.over_range or (own,)
