"""What the search returns."""

from __future__ import annotations

import math
from dataclasses import dataclass

from psg_patrol.game import Chain

MAX_STATES = 3000


@dataclass(frozen=True, eq=False)
class Solution:
    """A chain, and what an attacker with this ``visibility`` and ``penalty`` gets against it.

    Attributes:
        payoff: that of the best attack, exactly. A ``full`` attacker knows the chain's state.
        high: no attack pays more. It is ``payoff``, unless the chain mixes very slowly.
        lower_bound: no patrol leaves this attacker less.
    """

    chain: Chain
    visibility: str
    penalty: float
    payoff: float
    high: float
    lower_bound: float

    @property
    def gap(self) -> float:
        """The most that any other patrol could save, as a share of the payoff."""
        if math.isclose(self.high, self.lower_bound, abs_tol=1e-8 * self.penalty):
            return 0.0
        return 1 - self.lower_bound / self.high
