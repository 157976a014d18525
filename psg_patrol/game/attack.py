"""An attack, what it pays, and the models of what the attacker can see."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game.utility import Utilities
from psg_patrol.values import Range

VISIBILITIES = ("full", "local", "none")
"""The paper's three attackers."""

ALL_VISIBILITIES = (*VISIBILITIES, "tracking")
"""Those, and one who sees all that ``full`` does, and also the leg that the robot takes next."""

MEMORY_RANGE = Range(1, 32)


@dataclass(frozen=True)
class Attack:
    """A plan to attack ``site`` for ``slots`` slots, or until caught if that is None.

    It starts once the robot's latest visits are ``after``, oldest first, or at a random time if
    that is empty. If the robot is at ``site`` then, it starts when the dwell ends; and
    with ``on_leaving``, only if the robot does not stay. With ``toward``, it starts only if
    the robot is bound for that site next.

    In a team, all that is said of the one numbered ``robot``, or of any if that is None. With
    ``others``, each of those robots must also be on the leg with those ends, or off if None.
    """

    site: int
    slots: int | None
    after: tuple[int, ...] = ()
    on_leaving: bool = False
    toward: int | None = None
    robot: int | None = None
    others: tuple[tuple[int, tuple[int, int] | None], ...] = ()

    def caught(self, delay: Any) -> Any:
        """Whether a robot that arrives ``delay`` slots after the start finds the attacker."""
        return delay <= (np.inf if self.slots is None else self.slots)

    def payoff(self, utilities: Utilities, penalty: float, delay: Any) -> Floats:
        """What the attack pays if the robot arrives ``delay`` slots after the start."""
        lasted = delay if self.slots is None else np.minimum(delay, self.slots)
        paid: Floats = utilities.gathered(self.site, lasted) - penalty * self.caught(delay)
        return paid
