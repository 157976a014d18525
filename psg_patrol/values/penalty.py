"""The attacker's penalty for being caught: in units of utility, or in loop payoffs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from psg_patrol.errors import PatrolError
from psg_patrol.values import NOT_NEGATIVE, number


@dataclass(frozen=True)
class Penalty:
    """``amount`` units of utility or, if ``relative``, that multiple of the loop payoff.

    With ``up_to``, in the same unit, it is only known to lie between the two.
    """

    amount: float
    relative: bool = False
    up_to: float | None = None

    def __post_init__(self) -> None:
        if self.up_to is not None and self.up_to < self.amount:
            raise PatrolError(f"the penalty range {self} is empty; put its lower end first")

    @classmethod
    def parse(cls, value: Penalty | float | str) -> Penalty:
        """Read ``5`` as utility, ``"0.5x"`` as half the loop payoff, and ``"0..1x"`` as a range."""
        if isinstance(value, Penalty):
            return value
        ends = [end.strip() for end in str(value).lower().split("..", 1)]
        try:
            amounts = [number("penalty", end.removesuffix("x"), NOT_NEGATIVE) for end in ends]
        except PatrolError:
            amounts = []
        if not amounts or "..." in str(value):
            raise PatrolError(
                "penalty must be a finite number that is at least 0, a multiple of the loop "
                f"payoff such as 0.5x, or a range such as 0.25x..2x, not {value!r}"
            )
        relative = ends[-1].endswith("x")
        if amounts[0] and ends[0].endswith("x") != relative:
            raise PatrolError(
                f"the ends of the penalty range {value} differ in their unit; give both an x, "
                "for loop payoffs, or neither"
            )
        return cls(amounts[0], relative, *amounts[1:])

    def ends(self, loop_payoff: Callable[[], float]) -> tuple[float, float]:
        """The least and the largest penalty, in units of utility."""
        unit = loop_payoff() if self.relative else 1.0
        return self.amount * unit, (self.amount if self.up_to is None else self.up_to) * unit

    def __str__(self) -> str:
        amounts = [self.amount] if self.up_to is None else [self.amount, self.up_to]
        return "..".join(f"{amount:.15g}{'x' if self.relative else ''}" for amount in amounts)


UNKNOWN_PENALTY = Penalty(0.0, relative=True, up_to=1.0)
"""What ``minimax`` plans for when no penalty is named."""

DEFAULT_PENALTY = Penalty(0.5, relative=True)
"""What a score is for when no penalty is named: the middle of that range."""
