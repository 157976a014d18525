"""Which of a Nav2 robot's poses to use: tf's, or else the goal's feedback, or else AMCL's."""

from __future__ import annotations

import math
from enum import IntEnum

_LASTS = 1.0
"""Seconds for which a source keeps the worse ones out."""

TF_LASTS = 3.0
"""Seconds after which a transform that is not renewed has ceased."""


class Source(IntEnum):
    """From the best to the worst."""

    TF = 0
    FEEDBACK = 1
    AMCL = 2


class PoseSources:
    """Lets through the news of the best source that has any. Times are the node's."""

    def __init__(self) -> None:
        self._source, self._heard_at = Source.AMCL, -math.inf
        self._tf_stamp = 0.0

    def takes(self, source: Source, stamp: float, now: float) -> bool:
        """Whether to use a pose with this stamp."""
        if now < self._heard_at:  # the clock was set back
            self._heard_at, self._tf_stamp = now - _LASTS, 0.0
        if source > self._source and now < self._heard_at + _LASTS:
            return False
        if source is Source.TF:
            if stamp in (0, self._tf_stamp):
                return False
            self._tf_stamp = stamp
        elif 0 < stamp <= self._tf_stamp:  # when tf ceases, Nav2 repeats its last pose
            return False
        self._source, self._heard_at = source, now
        return True

    def has_ceased(self, now: float) -> bool:
        """Whether tf has gone silent, with nothing in its place. The others pause by nature."""
        return self._source is Source.TF and now > self._heard_at + TF_LASTS
