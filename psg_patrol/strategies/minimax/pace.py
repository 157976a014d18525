"""How long the search runs: for a fixed amount of work, or by the clock."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator

Progress = Callable[[int, int], None]
"""Gets the work done and the total. It may raise, to abandon the search."""

_FEWEST_STEPS, _MOST_STEPS = 20, 400
_MOST_SECONDS = 170
_SHARE_FOR_STEPS, _SHARE_FOR_BOUND = 0.75, 0.2
"""The rest of a budget is for the exact scores."""


class Pace:
    """Shares out ``budget`` seconds or, if that is None, work that suits so many ``sites``.

    Args:
        shares: what the shares of all stages add up to.

    Attributes:
        seconds: for a share of 1. Without a budget they are estimated, not measured, so the
            search always takes the same course.
    """

    def __init__(
        self, sites: int, budget: float | None, progress: Progress | None, shares: float = 1.0
    ) -> None:
        self._deadline = None if budget is None else time.monotonic() + budget
        self._progress, self._done = progress, 0.0
        self._shares = shares
        usual = min(0.0085 * sites**1.65 + 0.3, _MOST_SECONDS / shares)
        self.seconds: float = usual if budget is None else _SHARE_FOR_STEPS * budget / shares
        self.seconds_for_bound = math.inf if budget is None else _SHARE_FOR_BOUND * budget

    @property
    def overdue(self) -> bool:
        """Whether the budget is used up."""
        return self._deadline is not None and time.monotonic() > self._deadline

    def clock(self, share: float, step_seconds: float) -> Iterator[float]:
        """Ticks from 0 to 1 for a stage with ``share`` of the time, given one step's estimate."""
        seconds, before, began = share * self.seconds, self._done, time.monotonic()
        steps = min(max(seconds / step_seconds, _FEWEST_STEPS), _MOST_STEPS)
        self._done += share / self._shares
        count, done = 0, 0.0
        while done < 1:
            self.report(before + share / self._shares * done)
            yield done
            count += 1
            done = count / steps
            if self._deadline is not None:
                done = 1 if self.overdue else (time.monotonic() - began) / seconds

    def report(self, done: float | None = None) -> None:
        """Pass on the share of the search that is done, in percent."""
        if self._progress:
            self._progress(min(int(100 * (self._done if done is None else done)), 100), 100)
