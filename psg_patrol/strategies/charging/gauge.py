"""The battery's level during a patrol: as last read, and by the model from then on."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.game.charging import Reach


@dataclass
class Gauge:
    """The ``level`` in a ``slot``, and the slots between which the robot is on the charger."""

    level: float = 1.0
    slot: float = 0.0
    charging_from: float = 0.0
    charging_until: float = 0.0

    def level_in(self, slot: float, reach: Reach) -> float:
        """The level in a later slot. For an earlier one, it is the last that is known."""
        if slot <= self.slot:
            return self.level
        start, end = max(self.charging_from, self.slot), min(self.charging_until, slot)
        if start >= end:
            return max(0.0, self.level - reach.drain * (slot - self.slot))
        before = max(0.0, self.level - reach.drain * (start - self.slot))
        charged = min(1.0, before + reach.gain * (end - start))
        return max(0.0, charged - reach.drain * (slot - end))

    def move_to(self, slot: float, reach: Reach) -> None:
        """Work out the level in the slot of an arrival, and count on from there."""
        self.level, self.slot = self.level_in(slot, reach), slot
        self.charging_from = self.charging_until = slot
