"""The soft maximum: the norm of all attacks' leads over a floor."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Floats


class Weighed(NamedTuple):
    """The sum of some attacks' weights, and its derivative by each value, over the norm's power."""

    total: float
    slopes: Floats


class Softness(NamedTuple):
    """Leads are measured from ``floor``, in units of ``width``, which is about the largest."""

    floor: float
    width: float

    def weigh(self, values: Floats) -> Weighed:
        """Each lead's weight is its eighth power."""
        leads = np.maximum(values - self.floor, 0) / self.width
        slopes = np.square(leads * leads * leads) * leads
        return Weighed(float(np.vdot(slopes, leads)), slopes / self.width)
