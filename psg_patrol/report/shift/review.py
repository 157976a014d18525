"""All that the report says of a shift, as figures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from psg_patrol.formats.event_log import Event
from psg_patrol.formats.records.record import Miss, ShiftRecord
from psg_patrol.game import ALL_VISIBILITIES, Game, Penalty, Robot, Score, Trace, parse_robots
from psg_patrol.game.calibration import pace_warning, slowness
from psg_patrol.game.player import Outcome
from psg_patrol.game.scoring import examine
from psg_patrol.game.timeline import Timeline
from psg_patrol.report.plain_words import intruder_words, robot_words
from psg_patrol.report.shift import attacks
from psg_patrol.report.shift.clock import ShiftClock
from psg_patrol.report.shift.periods import Period, find_periods
from psg_patrol.report.shift.waits import Waits, find_waits
from psg_patrol.studies.loop_baseline import AnyScore, LoopBaseline, judge
from psg_patrol.values import choice

_WEAKER = {"tracking": ("full", "local"), "full": ("local",)}
_Entry = TypeVar("_Entry", Event, Miss)


@dataclass(frozen=True)
class Review:
    """A shift, in its own seconds: from 0 at the first visit until ``end``.

    Attributes:
        visibility: that of the intruder whom the plain words are about.
        waits: for each site that the patrol makes for; the weakest first.
        scores: by visibility, just as ``psg-patrol score`` gives them.
        whole: the same, or the scores for break-ins if the sites have times for them.
        on_duty: those up to ``end``, without the waits in which a site was closed or the patrol
            off duty.
        slowness: how many times longer travel took than in the model, if that is far from 1.
        robots: the team; none for a lone robot.
    """

    game: Game
    trace: Trace
    timeline: Timeline
    clock: ShiftClock
    end: float
    events: Sequence[Event]
    misses: Sequence[Miss]
    flaws: Sequence[str]
    periods: Sequence[Period]
    waits: Sequence[Waits]
    visibility: str
    penalty: float
    scores: dict[str, Score]
    whole: Mapping[str, AnyScore]
    on_duty: Mapping[str, AnyScore]
    loop: LoopBaseline
    slowness: float | None
    robots: tuple[Robot, ...] = ()

    @property
    def robot(self) -> str:
        """What a sentence calls the robot, or whichever one of a team."""
        return robot_words(bool(self.robots))

    @property
    def intruder(self) -> str:
        """What the intruder of the plain words sees."""
        return intruder_words(self.visibility, bool(self.robots))

    def best_plan(self, visibility: str) -> AnyScore:
        """An intruder can do all that one who sees less can, which a short log may not show."""
        rivals = (self.on_duty[name] for name in (visibility, *_WEAKER.get(visibility, ())))
        return max(rivals, key=lambda score: score.payoff)

    def tries(self, plan: AnyScore) -> list[Outcome]:
        """How a plan would have fared on this shift, tried at every chance."""
        game, after_breaks = self.game, {gap.visit for gap in self.timeline.breaks}
        trace = self.trace.with_times(self.clock.visits)
        played = attacks.play(game, trace, plan, self.penalty, after_breaks)
        return attacks.on_duty(game, played, self.periods)

    @cached_property
    def trick_tries(self) -> list[Outcome]:
        """The same, for the trick that beats the loop."""
        return self.tries(self.loop.trick)


def review_shift(
    game: Game,
    record: ShiftRecord,
    visibility: str = "full",
    penalty: Penalty | float | str | None = None,
    *,
    memory: int = 1,
    until: float | None = None,
    break_after: float | None = None,
    robots: Sequence[Robot] = (),
) -> Review:
    """Work out the figures. The arguments are those of :func:`psg_patrol.game.score`.

    Without ``until``, the shift ends with its last visit, miss or event. A team's ``robots``
    set the pace of its spaced loop; by default they are the log's, at the layout's speed.
    """
    choice("visibility", visibility, ALL_VISIBILITIES)
    trace, cost = record.trace, game.penalty(penalty)
    if trace.is_of_a_team and not robots:
        robots = parse_robots(len(trace.by_robot()))
    timeline = Timeline(game, trace, until, break_after)
    clock = ShiftClock(game, trace, timeline.breaks)
    events, misses = _placed(clock, record.events), _placed(clock, record.misses)
    last_visit = float(clock.visits[-1])
    end = max([last_visit, *(e.seconds for e in events), *(m.seconds for m in misses)])
    if until is not None:
        end = max(last_visit, clock.of_latest(float(until)))
    end = float(game.to_seconds(game.to_slots(end)))
    periods = find_periods(game, trace, clock.visits, events, timeline.breaks, end, break_after)
    waits = find_waits(game, trace, clock.visits, periods, end)

    def judged(line: Timeline) -> Mapping[str, AnyScore]:
        return {name: judge(line, name, cost, memory) for name in ALL_VISIBILITIES}

    scores = {name: examine(timeline, name, cost, memory=memory).score for name in ALL_VISIBILITIES}
    whole = on_duty = judged(timeline) if game.has_break_ins else scores
    excused = {site.site: site.excused > game.layout.slot / 2 for site in waits}
    if any(flags.any() for flags in excused.values()) or (until is None and end > last_visit):
        duty = Timeline(game, trace, float(trace.times[-1]) + end - last_visit, break_after)
        for site, flags in excused.items():
            duty.excuse(site, flags[1:] if len(flags) > 1 else flags)
        on_duty = judged(duty)
    has_own_speeds = any(robot.speed for robot in robots)
    off_pace = not has_own_speeds and pace_warning(game, trace, break_after=break_after)
    return Review(
        game=game,
        trace=trace,
        timeline=timeline,
        clock=clock,
        end=end,
        events=[event for event in events if 0 <= event.seconds <= end + game.layout.slot],
        misses=[miss for miss in misses if 0 <= miss.seconds <= end + game.layout.slot],
        flaws=record.flaws,
        periods=periods,
        waits=sorted(waits, key=lambda site: _weakness(game, site), reverse=True),
        visibility=visibility,
        penalty=cost,
        scores=scores,
        whole=whole,
        on_duty=on_duty,
        loop=LoopBaseline(game, cost, memory, robots),
        slowness=slowness(game, trace, break_after=break_after) if off_pace else None,
        robots=tuple(robots),
    )


def _placed(clock: ShiftClock, entries: Sequence[_Entry]) -> list[_Entry]:
    times = clock.of_logged(entry.seconds for entry in entries)
    placed = (entry._replace(seconds=time) for entry, time in zip(entries, times, strict=True))
    return sorted(placed, key=lambda entry: entry.seconds)


def _weakness(game: Game, waits: Waits) -> tuple[float, float]:
    """What an intruder could have had in the longest wait; of equals, the longer one is weaker."""
    seconds = waits.longest_on_duty.seconds
    slots = game.to_slots(seconds)
    if game.has_break_ins:
        needed = game.break_in_slots[waits.site]
        return float(game.break_in_gains[waits.site] * np.divide(slots, max(needed, 1))), seconds
    return float(game.utilities.gathered(waits.site, slots)), seconds
