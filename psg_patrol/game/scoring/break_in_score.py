"""What break-ins of a fixed length gain, and how often they are caught."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from psg_patrol.game.attack import Attack
from psg_patrol.game.game import Game
from psg_patrol.game.scoring.result import described
from psg_patrol.game.shifts import Break


@dataclass(frozen=True)
class BreakInScore:
    """The best break-in found. Where :class:`Score` has the same attribute, it means the same.

    Attributes:
        payoff: the site's weight times the chance of not being caught, from 0 to 1.
        capture: the least chance of a capture at any site with utility, within ``capture_low``
            and ``capture_high``. It is that of ``weakest``, which may be lighter than ``site``.
        captures: the least chance at each site with utility, by name.
    """

    visibility: str
    payoff: float
    low: float
    high: float
    attack: Attack | None
    site: str | None
    duration: float
    after: tuple[str, ...]
    toward: str | None
    capture: float
    capture_low: float
    capture_high: float
    weakest: str
    captures: Mapping[str, float]
    too_short: bool = False
    overdue: tuple[str, ...] = ()
    breaks: tuple[Break, ...] = ()
    robot: str | None = None


class Escape(NamedTuple):
    """The chance that the best break-in at a site is not caught, and the ends of its interval."""

    chance: float
    low: float
    high: float
    attack: Attack | None


def summed_up(
    game: Game, visibility: str, escapes: Mapping[int, Escape], best: int, weakest: int
) -> BreakInScore:
    """The score, given each site's escape, the site that pays most, and the least guarded one."""
    gains, found = game.break_in_gains, escapes[best]
    high = max(float(gains[site] * escape.high) for site, escape in escapes.items())
    payoffs = float(gains[best] * found.chance), float(gains[best] * found.low), high
    attack = found.attack if found.chance else None
    named = described(game, visibility, payoffs, attack)
    return BreakInScore(
        visibility,
        *payoffs,
        attack=attack,
        site=named.site,
        duration=named.duration,
        after=named.after,
        toward=named.toward,
        capture=1 - escapes[weakest].chance,
        capture_low=1 - max(escape.high for escape in escapes.values()),
        capture_high=1 - escapes[weakest].low,
        weakest=game.names[weakest],
        captures={game.names[site]: 1 - escape.chance for site, escape in escapes.items()},
    )
