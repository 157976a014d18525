"""An attacker who carries out attacks on a running patrol, and keeps count of what they pay."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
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
    attacker without full visibility cannot do.
    """

    def __init__(self, game: Game, penalty: float, seed: int | None = None) -> None:
        self._game = game
        self._penalty = penalty
        self._rng = np.random.default_rng(seed)
        self._attack: Attack | None = None
        self._predicted = 0.0
        self._recent: deque[int] = deque(maxlen=int(MEMORY_RANGE.high))
        self._here: set[int] = set()
        self._last_arrival = 0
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
        self._recent.clear()
        self._here.clear()

    def observe(self, site: int, slot: int, together: bool = False) -> list[Outcome]:
        """Move on to the robot's next visit, and return the attacks that ended by then.

        Args:
            together: the visit has the time stamp of the one before, so the robot has not moved.
        """
        attack = self._attack
        dwell = int(self._game.travel.dwells[attack.site]) if attack else 0
        if attack and attack.toward == site and self._follows(attack):
            # Only now do the visits show the leg, which the attacker saw when it began.
            self._start(attack, self._last_arrival + (dwell if attack.site in self._here else 0))
        if together:  # nobody attacks a site as the robot arrives there
            self._under_way = [
                started
                for started in self._under_way
                if started.attack.site != site or started.slot < slot
            ]
        elif attack and not attack.after and self._here:
            free_from = self._last_arrival + (dwell if attack.site in self._here else 0)
            for start in self._random_slots(free_from, slot):
                self._start(attack, start)
        elif attack and attack.on_leaving and attack.site in self._here and site not in self._here:
            self._start(attack, self._last_arrival + dwell)
        outcomes = self._settle(site, slot)
        self._recent.append(site)
        self._here = self._here | {site} if together else {site}
        self._last_arrival = slot
        starts_on_arrival = attack and not attack.on_leaving and attack.toward is None
        if attack and attack.after and starts_on_arrival and self._follows(attack):
            self._start(attack, slot + (dwell if site == attack.site else 0))
        return outcomes

    def _follows(self, attack: Attack) -> bool:
        return tuple(self._recent)[-len(attack.after) :] == attack.after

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
            delay = max(1, slot - started.slot)
            if started.attack.site == site or not started.attack.caught(delay):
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
