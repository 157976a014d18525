"""Where the robot may be sent: what the operator and the hours say, and what was missed lately."""

from __future__ import annotations

import time
from dataclasses import dataclass

from psg_patrol.floor.closed_lanes import Lane, lane_between
from psg_patrol.floor.sites import name_key
from psg_patrol.game import Game
from psg_patrol.game.situation import Situation
from psg_patrol.game.timetable import Watch
from psg_patrol.live.planning.state_file import Choices

_MOST_DOUBLINGS = 4


@dataclass
class Alarm:
    """A call to a site, which any visit there answers that is later than ``after``."""

    site: int
    after: float | None
    misses: int = 0


class SiteAvailability:
    """A missed site rests for ``retry_after`` real seconds, and twice as long after each new miss.

    Args:
        choices: earlier ones. Those about sites and lanes that the game lacks are dropped.

    Attributes:
        paused: whether the robot is to stand still.
        closed: the sites and docks that the operator has taken out of the patrol.
        parked: whether the robot is to stay at a dock, which is ``park_at`` if that is set.
        alarms: those that are not yet answered, the next one first.
        watch: the hours to plan for.
        others: the sites that are left to the other robots of a team. They may be passed.
        taken: the sites and docks that other robots are sent to, or are docked on.
        planned: the destinations of the strategy in hand.
    """

    def __init__(self, game: Game, retry_after: float, choices: Choices, watch: Watch) -> None:
        self._game, self._retry_after, self.watch = game, retry_after, watch
        self.others = self.taken = self.planned = frozenset[int]()
        self._misses: dict[int, tuple[int, float]] = {}
        numbers = {name_key(name): site for site, name in enumerate(game.names)}

        def known(*names: str) -> list[int]:
            return [numbers[key] for key in map(name_key, names) if key in numbers]

        self.paused, self.closed = choices.paused, set(known(*choices.closed))
        if self.closed.issuperset(game.docks):
            self.closed.difference_update(game.docks)
        self.parked = choices.parked
        self.park_at = next((dock for dock in known(choices.park_at) if dock in game.docks), None)
        ends = (known(*lane) for lane in choices.closed_lanes)
        self.closed_lanes: frozenset[Lane] = frozenset(
            lane_between(*lane) for lane in ends if len(set(lane)) == 2
        )
        self.alarms = [Alarm(site, after) for name, after in choices.alarms for site in known(name)]

    @property
    def blocked(self) -> set[int]:
        """The sites and docks that are resting after a miss."""
        return {site for site, (_, until) in self._misses.items() if time.monotonic() < until}

    @property
    def avoided(self) -> set[int]:
        """The sites that the patrol leaves out now. Docks are not among them."""
        handed_over = self.others & self.planned
        shut = self.closed | self.watch.closed | self.blocked | handed_over
        return shut.difference(self._game.docks)

    def situation(self, watch: Watch | None = None) -> Situation:
        """What to plan for now, or in another watch."""
        watch = watch or self.watch
        closed = watch.closed.union(self.closed, self.others).difference(self._game.docks)
        return Situation(closed, watch.utilities, self.closed_lanes)

    def choices(self) -> Choices:
        """What the operator has said."""
        names = self._game.names
        return Choices(
            self.paused,
            tuple(names[site] for site in sorted(self.closed)),
            self.parked,
            "" if self.park_at is None else names[self.park_at],
            tuple((names[start], names[end]) for start, end in sorted(self.closed_lanes)),
            tuple((names[alarm.site], alarm.after) for alarm in self.alarms),
        )

    def missed(self, site: int) -> None:
        """Let a site rest."""
        count = min(self._misses[site][0] + 1, _MOST_DOUBLINGS) if site in self._misses else 0
        self._misses[site] = count, time.monotonic() + self._retry_after * 2**count

    def visited(self, site: int) -> None:
        """Forget a site's misses."""
        self._misses.pop(site, None)

    def set_open(self, site: int, is_open: bool) -> None:
        """Put a site into the patrol, to be tried at once, or take it out."""
        self.visited(site)
        self.closed = self.closed - {site} if is_open else self.closed | {site}
