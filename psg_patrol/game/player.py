"""An attacker who carries out attacks on a running patrol, and keeps count of what they pay."""

from __future__ import annotations

import bisect
from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from psg_patrol.game.attack import MEMORY_RANGE, Attack
from psg_patrol.game.game import Game

MAX_UNDER_WAY = 1000
_BLIND_STARTS_PER_LOOP = 4


class _Started(NamedTuple):
    attack: Attack
    slot: int
    predicted: float


@dataclass
class _Whereabouts:
    """A robot's latest visits, the sites of its present stop, and the slot in which that began."""

    recent: deque[int] = field(default_factory=lambda: deque(maxlen=int(MEMORY_RANGE.high)))
    here: set[int] = field(default_factory=set)
    arrival: int = 0

    def follows(self, attack: Attack) -> bool:
        return tuple(self.recent)[-len(attack.after) :] == attack.after


@dataclass(frozen=True)
class Outcome:
    """A finished attack, and the means over the ``played`` attacks up to and including it."""

    attack: Attack
    start_slot: int
    lasted_slots: int
    caught: bool
    payoff: float
    predicted: float
    played: int
    mean_payoff: float
    mean_predicted: float


class Player:
    """Starts its planned attack at every chance, as if each were another intruder.

    Waiting for one attack to end would tie the next start to the robot's route, which an
    attacker without full visibility cannot do. Against a team it goes by one robot, and plays an
    attack whatever legs its ``others`` are on.
    """

    def __init__(self, game: Game, penalty: float, seed: int | None = None) -> None:
        self._game = game
        self._penalty = penalty
        self._rng = np.random.default_rng(seed)
        self._attack: Attack | None = None
        self._predicted = 0.0
        self._robots: dict[int | None, _Whereabouts] = defaultdict(_Whereabouts)
        self._latest: _Whereabouts | None = None
        self._team_visits: dict[int, deque[int]] = defaultdict(lambda: deque(maxlen=MAX_UNDER_WAY))
        self._under_way: list[_Started] = []
        self.played = 0
        self.mean_payoff = 0.0
        self.mean_predicted = 0.0

    def adopt(self, attack: Attack | None, predicted: float) -> None:
        """From now on play ``attack``, which is expected to pay ``predicted``."""
        self._attack, self._predicted = attack, predicted

    @property
    def is_playing(self) -> bool:
        """Whether an attack is planned or under way."""
        return bool(self._attack or self._under_way)

    def interrupt(self) -> None:
        """End a shift. The attacks under way count neither as won nor as lost."""
        self._under_way.clear()
        self._robots.clear()
        self._team_visits.clear()
        self._latest = None

    def observe(
        self, site: int, slot: int, together: bool = False, robot: int | None = None
    ) -> list[Outcome]:
        """Move on to the next visit, and return the attacks that ended by then.

        Args:
            together: the visit has the time stamp of the robot's last, so it has not moved.
            robot: its number, if it is one of a team.
        """
        attack, own = self._attack, self._robots[robot]
        watched = attack if attack and (robot is None or attack.robot in (None, robot)) else None
        if watched and watched.toward == site and own.follows(watched):
            # Only now do the visits show the leg, which the attacker saw when it began.
            self._start(watched, self._free_from(watched, own))
        if together:  # nobody attacks a site as the robot arrives there
            self._under_way = [
                started
                for started in self._under_way
                if started.attack.site != site or started.slot < slot
            ]
        elif attack and not attack.after and self._latest:
            for start in self._random_slots(self._free_from(attack, self._latest), slot):
                self._start(attack, start)
        elif watched and watched.on_leaving and watched.site in own.here and site not in own.here:
            self._start(watched, self._free_from(watched, own))
        outcomes = self._settle(site, slot)
        own.recent.append(site)
        own.here, own.arrival = own.here | {site} if together else {site}, slot
        self._latest = own
        if robot is not None:
            self._team_visits[site].append(slot)
        starts_on_arrival = watched and not watched.on_leaving and watched.toward is None
        if watched and watched.after and starts_on_arrival and own.follows(watched):
            dwell = int(self._game.travel.dwells[site]) if site == watched.site else 0
            self._start(watched, self._clear_of_the_team(watched, slot + dwell))
        return outcomes

    def _free_from(self, attack: Attack, robot: _Whereabouts) -> int:
        """The robot's latest arrival; or the end of its dwell, if that was at the attack's site."""
        dwell = int(self._game.travel.dwells[attack.site]) if attack.site in robot.here else 0
        return self._clear_of_the_team(attack, robot.arrival + dwell)

    def _clear_of_the_team(self, attack: Attack, slot: int) -> int:
        """``slot``, or the end of the dwell of a robot that is at the attack's site then."""
        visits = self._team_visits.get(attack.site, ())
        if before := bisect.bisect(visits, slot):
            return max(slot, visits[before - 1] + int(self._game.travel.dwells[attack.site]))
        return slot

    def _random_slots(self, first: int, end: int) -> list[int]:
        """The starts of a Poisson process, which knows nothing of the robot, within a span."""
        expected = max(0, end - first) * _BLIND_STARTS_PER_LOOP / self._game.loop_slots
        count = min(self._rng.poisson(expected), MAX_UNDER_WAY)
        return list(self._rng.integers(first, end, count).tolist()) if count else []

    def _start(self, attack: Attack, slot: int) -> None:
        if len(self._under_way) < MAX_UNDER_WAY:
            self._under_way.append(_Started(attack, slot, self._predicted))

    def _settle(self, site: int, slot: int) -> list[Outcome]:
        outcomes, going_on = [], []
        for started in self._under_way:
            # An attack is known only after its start, and another robot may have come meanwhile.
            visits = self._team_visits.get(started.attack.site, ())
            missed = bisect.bisect(visits, started.slot)
            is_over = missed < len(visits)
            delay = max(1, (visits[missed] if is_over else slot) - started.slot)
            if is_over or started.attack.site == site or not started.attack.caught(delay):
                outcomes.append(self._finish(started, delay))
            else:
                going_on.append(started)
        self._under_way = going_on
        return outcomes

    def _finish(self, started: _Started, delay: int) -> Outcome:
        attack = started.attack
        payoff = float(attack.payoff(self._game.utilities, self._penalty, delay))
        self.played += 1
        self.mean_payoff += (payoff - self.mean_payoff) / self.played
        self.mean_predicted += (started.predicted - self.mean_predicted) / self.played
        return Outcome(
            attack=attack,
            start_slot=started.slot,
            lasted_slots=delay if attack.slots is None else min(delay, attack.slots),
            caught=bool(attack.caught(delay)),
            payoff=payoff,
            predicted=started.predicted,
            played=self.played,
            mean_payoff=self.mean_payoff,
            mean_predicted=self.mean_predicted,
        )
