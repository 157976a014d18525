"""Scores and tables as plain text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from psg_patrol.errors import listing
from psg_patrol.game import Break, BreakInScore, Game, IdleTimes, Penalty, Score
from psg_patrol.game.shifts import CLOCK_BACK, CLOCK_FORWARD, OFF
from psg_patrol.game.timeline import ENOUGH_GAPS
from psg_patrol.strategies import Solution
from psg_patrol.values.penalty import DEFAULT_PENALTY

_UNITS = (("years", 365.25 * 86_400), ("days", 86_400), ("h", 3600), ("min", 60))
_BREAK_PHRASES = {
    OFF: "no visit for",
    CLOCK_FORWARD: "the clock was set forward by",
    CLOCK_BACK: "the clock went back by at least",
}


def figure(value: float | None) -> str:
    """A number to about four digits, or a dash if there is none."""
    if value is None:
        return "-"
    return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Rows in aligned columns."""
    cells = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def guarded(game: Game, idle: Sequence[IdleTimes]) -> list[IdleTimes]:
    """Of all sites' idle times, those that matter: a place to pass may be idle for ever."""
    return [idle[site] for site in game.destinations]


def idle_table(idle: Iterable[IdleTimes]) -> tuple[Sequence[str], list[Sequence[object]]]:
    """The header and rows of a table of idle times."""
    header = ("site", "visits", "mean idle (s)", "95% (s)", "longest (s)")
    return header, [(s.site, s.visits, *map(figure, (s.mean, s.p95, s.longest))) for s in idle]


def interval(low: float, high: float) -> str:
    """A payoff's interval."""
    if math.isinf(high) and not math.isinf(low):
        return f"{figure(low)} or more"
    return f"{figure(low)} to {figure(high)}"


def payoff_phrase(payoff: float, too_short: bool, at_least: bool) -> str:
    """A payoff, with a word of doubt if it is a mere bound or guess."""
    if at_least:
        return f"at least {figure(payoff)}" if payoff else "unknown"
    return f"about {figure(payoff)}" if too_short else figure(payoff)


def time_span(seconds: float) -> str:
    """A length of time, in the largest unit of which it has two."""
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{seconds:.3g} s"


def break_phrase(gap: Break) -> str:
    """What happened between two shifts, and when by the log's clock."""
    what = f"{_BREAK_PHRASES[gap.kind]} {time_span(abs(gap.seconds))}"
    return f"{what}, from {gap.start:.1f} s to {gap.end:.1f} s"


def break_list(breaks: Sequence[Break]) -> str:
    """The breaks, one a line, under what became of them."""
    lines = [f"  after visit {gap.visit}: {break_phrase(gap)}" for gap in breaks]
    return "\n".join([f"{len(breaks)} break(s), left out:", *lines])


def attack_phrase(
    site: str | None, duration: float, after: Sequence[str], toward: str | None = None
) -> str:
    """An attack in words."""
    if not site:
        return "no attack pays"
    length = "until caught" if math.isinf(duration) else f"for {figure(duration)} s"
    if toward:
        way = "stays at" if toward == after[-1] else f"leaves {after[-1]} for"
        history = f", after {' > '.join(after)}" if len(after) > 1 else ""
        return f"{site} {length}, as the robot {way} {toward}{history}"
    if list(after) == [site]:
        return f"{site} {length}, once the robot leaves it"
    return f"{site} {length}, after {' > '.join(after)}" if after else f"{site} {length}"


def attack_of(score: Score | BreakInScore) -> str:
    """A score's attack in words."""
    return attack_phrase(score.site, score.duration, score.after, score.toward)


def score_line(score: Score) -> str:
    """A score in one line, for a log."""
    note = " [too few visits yet]" if score.too_short else ""
    payoff = payoff_phrase(score.payoff, score.too_short, score.at_least)
    return f"payoff {payoff} ({interval(score.low, score.high)}): {attack_of(score)}{note}"


def penalty_phrase(game: Game, given: Penalty | float | str | None) -> str:
    """The penalty in force, saying so if it is the default, or the middle of a range."""
    phrase = f"penalty {figure(game.penalty(given))}"
    named = game.layout.penalty if given is None else given
    if named is None:
        return f"{phrase} (none was given, so the default of {DEFAULT_PENALTY} the loop payoff)"
    if not isinstance(named, float) and Penalty.parse(named).up_to is not None:
        return f"{phrase} (the middle of {Penalty.parse(named)})"
    return phrase


def attacker_phrase(game: Game, visibility: str, penalty: Penalty | float | str | None) -> str:
    """What the attacker sees and fears."""
    return f"visibility {visibility}, {penalty_phrase(game, penalty)}"


def solution_line(solution: Solution) -> str:
    """An optimised strategy's payoff, beside the least that is possible."""
    game = solution.chain.game
    payoff = exact_payoff(solution.payoff, solution.high, solution.penalty)
    if game.has_idle_limits:
        payoff += " before the cost of max_idle"
    if capture := solution.capture:
        return (
            f"at visibility {solution.visibility} and {break_ins_of(*capture[1:])}, capture "
            f"chance {figure(capture.chance)}; payoff {payoff}"
        )
    line = (
        f"at visibility {solution.visibility} and penalty {figure(solution.penalty)}, payoff "
        f"{payoff}; no patrol gets below {figure(solution.lower_bound)} (gap {solution.gap:.1%}); "
        f"loop payoff {figure(game.loop_payoff)}"
    )
    if solution.over_range:
        least, largest = solution.over_range[0].penalty, solution.over_range[-1].penalty
        line += f"; made for any penalty from {figure(least)} to {figure(largest)}"
    return line


def exact_payoff(payoff: float, high: float, penalty: float) -> str:
    """One figure, unless the scorer had to leave a gap."""
    if math.isclose(payoff, high, rel_tol=1e-4, abs_tol=1e-8 * penalty):
        return figure(payoff)
    return f"{figure(payoff)} to {figure(high)}"


def break_ins_of(shortest: float, longest: float) -> str:
    """How many seconds break-ins take."""
    lengths = dict.fromkeys(map(figure, (shortest, longest)))
    return f"break-ins of {' to '.join(lengths)} s"


def overdue_warning(sites: Sequence[str]) -> str:
    """Why a payoff keeps growing."""
    return f"overdue, and perhaps out of the patrol: {listing(sites)}"


TOO_SHORT_WARNING = (
    "the trace is too short to trust: the payoffs may be far off, so go by the intervals. It "
    f"needs well over {ENOUGH_GAPS} visits to each site"
)
