"""An adversary's logic: score the latest visits, and play the best attack on those to come."""

from __future__ import annotations

from array import array
from contextlib import suppress

from psg_patrol.errors import PatrolError
from psg_patrol.game import BreakInScore, Game, Score, Trace, find_breaks, score
from psg_patrol.game.player import Outcome, Player
from psg_patrol.game.scoring import examine, examine_break_ins
from psg_patrol.game.shifts import could_be_break, detached
from psg_patrol.game.timeline import Timeline
from psg_patrol.options.watching import AdversaryOptions

_VISITS_FOR_A_BREAK = 2000
"""The robot's pace in so many of the latest visits decides whether a new one follows a break."""

_MOST_BEYOND_WINDOW = 2000


class Adversary:
    """One attacker, with a window of the latest visits.

    The game's attacker knows the strategy. This one learns it from all past visits, but times
    each attack only by what its visibility shows.

    Attributes:
        break_in: what the latest :meth:`rescore` found of break-ins, if the game has them.
    """

    def __init__(self, game: Game, options: AdversaryOptions) -> None:
        self._game = _checked(game)
        self.break_in: BreakInScore | None = None
        self._visibility = options.visibility
        self._memory = options.memory
        self._window = options.window
        self._break_after = options.break_after
        self._times, self._sites, self._runs = array("d"), array("q"), array("Q")
        self._idle_since: dict[int, float] = {}
        self._began = 0.0
        self.set_penalty(options)

    def __len__(self) -> int:
        return min(len(self._times), self._window)

    @property
    def last_time(self) -> float:
        """When the latest visit was, in seconds."""
        return self._times[-1]

    def set_penalty(self, options: AdversaryOptions) -> None:
        """Take the penalty in ``options``, and start the count of played attacks afresh."""
        self.penalty = self._game.penalty(options.penalty)
        self.player = Player(self._game, self.penalty)

    def take_game(self, game: Game, options: AdversaryOptions) -> None:
        """Go on with changed sites. Those that keep their names keep their visits."""
        numbers = {}
        for former, name in enumerate(self._game.names):
            with suppress(PatrolError):
                numbers[former] = game.index(name)
        self._game = _checked(game)
        self._idle_since = {numbers[k]: at for k, at in self._idle_since.items() if k in numbers}
        if self._times:  # no patrol could have neglected a new site until now
            new_sites = set(range(game.size)).difference(numbers.values())
            self._idle_since |= dict.fromkeys(new_sites, self.last_time)
        self._keep([visit for visit, site in enumerate(self._sites) if site in numbers])
        self._sites = array("q", (numbers[site] for site in self._sites))
        self.set_penalty(options)

    def forget(self) -> None:
        """Drop all visits and attacks."""
        self._drop(len(self._times))
        self.player = Player(self._game, self.penalty)

    def observe(self, site: int, seconds: float, run: int = 0, robot: str = "") -> list[Outcome]:
        """Take in a visit, and return the attacks that it shows to have ended."""
        together = self._add(site, seconds, run)
        if self._follows_a_break():
            self.player.interrupt()
        return self.player.observe(site, int(self._game.to_slots(seconds)), together)

    def _add(self, site: int, seconds: float, run: int) -> bool:
        """Keep a visit, and say whether it has the time of the one before."""
        if not self._times:
            self._idle_since, self._began = {}, seconds
        elif len(self._times) >= self._window + max(_MOST_BEYOND_WINDOW, self._window // 4):
            self._drop_older_visits()
        together = bool(self._times) and seconds == self._times[-1]
        self._times.append(seconds)
        self._sites.append(site)
        self._runs.append(run % 2**64)
        return together

    def rescore(self, until: float | None = None) -> Score:
        """Score the window, and play its best attack from now on."""
        timeline = Timeline(self._game, self._trace().last(self._window), until, self._break_after)
        # A short log's score is a guess that no held-out visits confirm, so it is not played.
        result, found = examine(timeline, self._visibility, self.penalty, memory=self._memory)
        if not found.growing:  # that attack is already under way, and cannot be repeated
            self.player.adopt(found.attack, found.payoff)
        self.break_in = None
        if self._game.has_break_ins:
            self.break_in = examine_break_ins(timeline, self._visibility, memory=self._memory).score
        return result

    def score_as(self, visibility: str, until: float | None = None) -> Score:
        """Score the window for an attacker with any visibility."""
        return score(
            self._game,
            self._trace().last(self._window),
            visibility,
            self.penalty,
            memory=self._memory,
            until=until,
            break_after=self._break_after,
        )

    def _trace(self, first: int = 0) -> Trace:
        times, sites, runs = self._times[first:], self._sites[first:], self._runs[first:]
        return Trace(times, sites, self._idle_since, self._began, runs=runs, may_go_back=True)

    def _follows_a_break(self) -> bool:
        if len(self._times) < 2:
            return False
        seconds, move = self._times[-1] - self._times[-2], self._sites[-2:]
        if not could_be_break(self._game, move[0], move[1], seconds, self._break_after):
            return False
        if not self.player.is_playing:  # nothing is lost, and a whole log is read much sooner
            return True
        latest = self._trace(-_VISITS_FOR_A_BREAK)
        breaks = find_breaks(self._game, latest, self._break_after)
        return bool(breaks) and breaks[-1].visit == len(latest) - 1

    def _drop_older_visits(self) -> None:
        window = detached(self._game, self._trace().last(self._window), self._break_after)
        self._idle_since, self._began = window.idle_since, window.began
        self._drop(len(self._times) - self._window)

    def _keep(self, visits: list[int]) -> None:
        self._times = array("d", (self._times[visit] for visit in visits))
        self._sites = array("q", (self._sites[visit] for visit in visits))
        self._runs = array("Q", (self._runs[visit] for visit in visits))

    def _drop(self, count: int) -> None:
        del self._times[:count], self._sites[:count], self._runs[:count]


def _checked(game: Game) -> Game:
    """Refuse break-in times that only some sites have now, and not at the first score."""
    if game.has_break_ins:
        _ = game.break_in_slots
    return game
