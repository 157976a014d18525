"""The attacker's penalty for being caught: in units of utility, or in loop payoffs."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.errors import PatrolError
from psg_patrol.values import NOT_NEGATIVE, number


@dataclass(frozen=True)
class Penalty:
    """``amount`` units of utility or, if ``relative``, that multiple of the loop payoff."""

    amount: float
    relative: bool = False

    @classmethod
    def parse(cls, value: Penalty | float | str) -> Penalty:
        """Read ``5``, ``5.0`` or ``"5"`` as utility, and ``"0.5x"`` as half the loop payoff."""
        if isinstance(value, Penalty):
            return value
        text = str(value).strip().lower()
        try:
            amount = number("penalty", text.removesuffix("x"), NOT_NEGATIVE)
        except PatrolError:
            raise PatrolError(
                "penalty must be a finite number that is at least 0, or a multiple of the loop "
                f"payoff such as 0.5x, not {value!r}"
            ) from None
        return cls(amount, text.endswith("x"))

    def __str__(self) -> str:
        return f"{self.amount:.15g}{'x' if self.relative else ''}"


DEFAULT_PENALTY = Penalty(0.5, relative=True)
