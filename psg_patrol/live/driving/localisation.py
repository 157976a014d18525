"""Whether the robot's pose can be believed."""

from __future__ import annotations

import math
from collections.abc import Sequence

NOT_LOCALISED = "not localised"
"""How the reason of a miss begins if the site is not to blame."""

STEADY_SECONDS = 5.0
"""How long poses must be free of doubt before they are believed again."""

_CORRECTION = 0.5
"""Metres by which a healthy localiser may move the pose at once."""

_SURE_AGAIN = 0.3
"""The share of the largest uncertainty that ends a doubt. AMCL that has settled on a wrong place
is hardly less sure than a healthy one on open floor, but it seldom gets as sure as that can."""

_CLOCK_STEP = 0.1
"""Seconds. A simulated clock may show the same time for poses that are this far apart."""

_ESTIMATE_LASTS = 5.0
"""Metres. A localiser that says nothing over such a way has been replaced by another."""


def deviation_of(covariance: Sequence[float]) -> float:
    """The standard deviation of x and y in their worst direction, from a pose's 6 by 6 matrix."""
    xx, xy, yy = float(covariance[0]), float(covariance[1]), float(covariance[7])
    variance = (xx + yy) / 2 + math.hypot((xx - yy) / 2, xy)
    return math.inf if math.isnan(variance) else math.sqrt(max(variance, 0))


class Localisation:
    """Doubts the pose after a jump, and while the localiser itself is unsure.

    Args:
        max_speed: the most that the robot can do, in m/s.
        max_uncertainty: the largest standard deviation that is trusted, in metres.

    Attributes:
        doubt: why the pose is not believed, or nothing.
    """

    def __init__(self, max_speed: float, max_uncertainty: float) -> None:
        self._max_speed, self._max_uncertainty = max_speed, max_uncertainty
        self._last: tuple[tuple[float, float], float] | None = None
        self._deviation = self._way_since_estimate = 0.0
        self._doubted_at = -math.inf
        self.doubt = ""

    def reload(self, max_speed: float) -> None:
        """Take up a changed sites file, in whose frame the robot may have other coordinates."""
        self._max_speed, self._last = max_speed, None

    def estimated(self, deviation: float, now: float) -> None:
        """Take in the localiser's own uncertainty. It holds until the next."""
        self._deviation, self._way_since_estimate = deviation, 0.0
        self._check_uncertainty(now)

    def accepts(self, x: float, y: float, now: float) -> bool:
        """Take in a position, and say whether to believe it."""
        place, then = self._last or ((x, y), now)
        self._last, stride = ((x, y), now), math.dist(place, (x, y))
        if now < then:  # the clock was set, so the speed is unknown
            self._doubted_at = min(self._doubted_at, now)
        elif stride > _CORRECTION + self._max_speed * max(now - then, _CLOCK_STEP):
            self._doubt(f"the pose jumped {stride:.1f} m, faster than max_speed allows", now)
        else:
            self._way_since_estimate += stride
        self._check_uncertainty(now)
        if now >= self._doubted_at + STEADY_SECONDS:
            self.doubt = ""
        return not self.doubt

    def _check_uncertainty(self, now: float) -> None:
        limit = self._max_uncertainty * (_SURE_AGAIN if self.doubt else 1)
        if self._deviation > limit and self._way_since_estimate < _ESTIMATE_LASTS:
            self._doubt(f"the pose is uncertain by {self._deviation:.1f} m", now)

    def _doubt(self, reason: str, now: float) -> None:
        self.doubt, self._doubted_at = reason, now
