"""An adversary's logic: score the latest visits, and play the best attack on those to come."""

from __future__ import annotations

from collections import deque

from psg_patrol.game import Game, Score, Trace, score
from psg_patrol.game.player import Outcome, Player
from psg_patrol.live.parameters import Values, given


class Adversary:
    """One attacker, with a window of the latest visits.

    The game's attacker knows the strategy. This one learns it from all past visits, but times
    each attack only by what its visibility shows.
    """

    def __init__(self, game: Game, values: Values) -> None:
        self._game = game
        self._visibility: str = values["visibility"]
        self._memory: int = values["memory"]
        self._times: deque[float] = deque(maxlen=values["window"])
        self._sites: deque[int] = deque(maxlen=values["window"])
        self._idle_since: dict[int, float] = {}
        self._began = 0.0
        self.set_penalty(values)

    def __len__(self) -> int:
        return len(self._times)

    @property
    def last_time(self) -> float:
        """When the latest visit was, in seconds."""
        return self._times[-1]

    def set_penalty(self, values: Values) -> None:
        """Take the penalty in ``values``, and start the count of played attacks afresh."""
        self.penalty = self._game.penalty(given(values, "penalty"))
        self.player = Player(self._game, self.penalty)

    def forget(self) -> None:
        """Drop all visits and attacks."""
        self._times.clear()
        self._sites.clear()
        self.player = Player(self._game, self.penalty)

    def observe(self, site: int, seconds: float) -> list[Outcome]:
        """Take in a visit, and return the attacks that it shows to have ended."""
        if not self._times:
            self._idle_since, self._began = {}, seconds
        elif len(self._times) == self._times.maxlen:
            self._idle_since[self._sites[0]] = self._times[0]
        self._times.append(seconds)
        self._sites.append(site)
        return self.player.observe(site, int(self._game.to_slots(seconds)))

    def rescore(self, until: float | None = None) -> Score:
        """Score the window, and play its best attack from now on."""
        trace = Trace(self._times, self._sites, self._idle_since, self._began)
        result = score(
            self._game, trace, self._visibility, self.penalty, memory=self._memory, until=until
        )
        if not result.growing:  # that attack is already under way, and cannot be repeated
            self.player.adopt(result.attack, result.payoff)
        return result
