"""The attacker's exact best response to a Markov chain, with no horizon.

Write S(t) for the chance that the robot has not arrived after t slots. An attack of T slots
pays the sum over t <= T of h(t) S(t - 1), less M (1 - S(T)). The unlimited attack pays U, which
comes from the delay's moments. Durations are tried in order until no later one can win:

- None pays more than U + M S(T).
- Where h never falls, none pays more than U plus the most by which M S(T) can still exceed what is
  left to gather. For a seldom visited site, that is soon nothing.
- Where h never falls and the hazard of arrival stays between a and b, the payoff first falls
  and then rises toward U, but for a ripple of at most M S(T) (b - a) / a.

The recursion for a site is most of the work, and one run of it serves any number of attackers.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterable

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.game.attack import ALL_VISIBILITIES, Attack
from psg_patrol.game.chains.chain import Chain
from psg_patrol.game.chains.moments import onward_moments
from psg_patrol.game.chains.moves import stacked
from psg_patrol.game.chains.prospects import Attacker, Prospects
from psg_patrol.game.chains.starts import Starts
from psg_patrol.game.scoring.result import Score, described
from psg_patrol.values import NOT_NEGATIVE, choice, number
from psg_patrol.values.penalty import Penalty


def exact_score(
    chain: Chain,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    from_arrival: bool = False,
    unlimited_only: bool = False,
) -> Score:
    """The best attack on the chain's long run.

    A ``full`` attacker knows the chain's state, and a ``tracking`` one the next state too.
    ``high`` bounds the payoff of every attack. It is within a billionth of the penalty of
    ``payoff``, unless the chain mixes too slowly to be followed that far.

    Args:
        unlimited_only: consider only attacks that go on until caught, which is much quicker.
    """
    (found,) = exact_scores(
        chain, [(visibility, penalty)], from_arrival=from_arrival, unlimited_only=unlimited_only
    )
    return found


def exact_scores(
    chain: Chain,
    attackers: Iterable[tuple[str, Penalty | float | str | None]],
    *,
    from_arrival: bool = False,
    unlimited_only: bool = False,
    tolerance: float = 0.0,
    seconds: float = math.inf,
) -> list[Score]:
    """:func:`exact_score` for each pair of a visibility and a penalty, with the work shared.

    Args:
        tolerance: the share of ``payoff`` by which ``high`` may exceed it.
        seconds: after this long, no more time limits are tried. ``high`` still holds.
    """
    game, deadline = chain.game, time.monotonic() + seconds
    tolerance = number("tolerance", tolerance, NOT_NEGATIVE)
    rivals = [
        Attacker(choice("visibility", name, ALL_VISIBILITIES), game.penalty(penalty), tolerance)
        for name, penalty in attackers
    ]

    def never_reached(site: int) -> list[Score]:
        return [described(game, r.visibility, (math.inf,) * 3, Attack(site, None)) for r in rivals]

    targets = np.array(game.utilities.targets)
    for inside in chain.classes:
        for site in np.setdiff1d(targets, chain.sites[inside]).tolist():
            return never_reached(site)
    chain = chain.without_transients()
    blind = not from_arrival and any(rival.visibility == "none" for rival in rivals)
    highest = game.utilities.rates.shape[1] + int(blind)
    moments = onward_moments(chain.moves, chain.sites, targets, highest)
    for site in targets[np.isinf(moments[:, 0, 0])].tolist():
        return never_reached(site)

    sites = [
        _Site(chain, site, onward, rivals, from_arrival)
        for site, onward in zip(game.utilities.targets, moments, strict=True)
    ]
    sites.sort(key=lambda site: -site.promise)
    for target in [] if unlimited_only else sites:
        target.try_time_limits(deadline)
    return [
        described(game, r.visibility, (r.payoff, r.payoff, max(r.payoff, r.high)), r.attack)
        for r in rivals
    ]


class _Site:
    """One site under attack. The unlimited attacks on it are tried at once.

    Attributes:
        promise: the most that an attack gathers here, over the visibilities.
    """

    def __init__(
        self, chain: Chain, site: int, onward: Floats, rivals: list[Attacker], from_arrival: bool
    ) -> None:
        self._chain, self._site, self._means = chain, site, onward[1]
        self._views = []
        for visibility in dict.fromkeys(rival.visibility for rival in rivals):
            starts = Starts(chain, site, visibility, from_arrival)
            if len(starts.rows):
                alike = [rival for rival in rivals if rival.visibility == visibility]
                self._views.append(Prospects(chain.game.utilities, site, starts, onward, alike))
        self.promise = max((view.gathered.max() for view in self._views), default=0.0)

    def try_time_limits(self, deadline: float) -> None:
        """Run the recursion until every attacker is done with the site, or time is up."""
        from psg_patrol.game.chains.passage import Passage

        chain, views = self._chain, [view for view in self._views if view.is_open()]
        if views and time.monotonic() < deadline:
            extras = [view.starts.extra for view in views]
            passage = Passage(chain.moves, chain.sites == self._site, stacked(extras))
            firsts = np.cumsum([chain.moves.rows, *(extra.rows for extra in extras)])
            going_on = list(zip(views, firsts.tolist(), strict=False))
            while going_on and not passage.is_exhausted and time.monotonic() < deadline:
                later = passage.advance()
                for view, first in going_on:
                    view.follow(passage, later, first, self._means)
                going_on = [(view, first) for view, first in going_on if view.is_open()]
        for view in views:
            view.give_up()
