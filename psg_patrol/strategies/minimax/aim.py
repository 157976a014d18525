"""What one descent tries to achieve."""

from __future__ import annotations

from dataclasses import dataclass, replace

from psg_patrol.arrays import Floats


@dataclass(frozen=True, eq=False)
class Aim:
    """The least *regret*: the most by which the payoff at a penalty exceeds that one's allowance.

    Penalties and payoffs are in loop payoffs, or for break-ins in weights.

    Attributes:
        break_ins: whether the attacks are the game's break-ins, which know no penalty.
        cap: a regret that is good enough. The aim is then to keep to it, and to leave the least to
            a fearless attacker and the shortest waits to the sites.
        longest_waits: for each site, a limit on its mean wait from any state, in slots.
        drops_moves: whether a rare move counts for less to a ``tracking`` attacker. Any move is
            his to pick, however rare, so only this tells the descent to give up a long one.
    """

    visibility: str
    penalties: tuple[float, ...] = (0.0,)
    allowances: tuple[float, ...] = (0.0,)
    break_ins: bool = False
    cap: float | None = None
    longest_waits: Floats | None = None
    drops_moves: bool = False

    def at(self, penalty: float) -> Aim:
        """The least payoff at one penalty."""
        return replace(self, penalties=(penalty,), allowances=(0.0,))

    @property
    def has_time_limits(self) -> bool:
        """Without a penalty, no attack gains by ending early."""
        return self.break_ins or any(self.penalties)
