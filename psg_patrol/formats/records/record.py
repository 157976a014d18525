"""What is known of a shift, whichever files it came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from psg_patrol.formats.event_log import Event
from psg_patrol.game import Trace


class Miss(NamedTuple):
    """A site that the robot was sent to, and did not reach."""

    seconds: float
    site: str
    reason: str = ""


@dataclass(frozen=True)
class ShiftRecord:
    """The visits, and all else in the order in which it was recorded.

    Attributes:
        flaws: in sentences, what the record lacks or what had to be left out of it.
    """

    trace: Trace
    events: Sequence[Event] = ()
    misses: Sequence[Miss] = ()
    flaws: Sequence[str] = ()
