"""The three questions of whoever is in charge of a site, answered in plain words."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from psg_patrol.game import BreakInScore, Score
from psg_patrol.game.shifts import OFF
from psg_patrol.report.plain_words import counted, duration, how_often, in_a_row, percent
from psg_patrol.report.shift.periods import Cover, State, site_of
from psg_patrol.report.shift.review import Review
from psg_patrol.report.shift.waits import Wait, Waits
from psg_patrol.studies.loop_baseline import AnyScore

GOOD, BAD, NEUTRAL = "good", "bad", "neutral"
_ALIKE = 0.05
"""A patrol within this share of the fixed loop is no better and no worse."""


@dataclass(frozen=True)
class Answer:
    """A short answer, whether it is good news, and the sentences that back it."""

    question: str
    short: str
    tone: str
    sentences: Sequence[str]


def answers(review: Review) -> tuple[Answer, Answer, Answer]:
    """On the promise, on the weakest site, and on the fixed loop."""
    return _promise(review), _weakest(review), _beside_the_loop(review)


def _promise(review: Review) -> Answer:
    question, names = "Was each site seen as often as promised?", review.game.names
    promised = [site for site in review.waits if math.isfinite(site.promised)]
    late = [site for site in promised if site.times_late]
    late.sort(key=lambda site: site.longest_on_duty.seconds / max(site.promised, 1), reverse=True)
    if late:
        short, tone = f"No: late at {len(late)} of {counted(len(promised), 'site')}", BAD
        sentences = [_lateness(names[site.site], site) for site in late[:2]]
        if others := [names[site.site] for site in late[2:]]:
            sentences.append(f"Also late: {in_a_row(others)}.")
    elif promised:
        short, tone = "Yes", GOOD
        tightest = min(promised, key=lambda site: site.promised - site.longest_on_duty.seconds)
        sentences = [
            f"No site waited longer than promised. The closest was {names[tightest.site]}, with "
            f"{duration(tightest.longest_on_duty.seconds)} of {duration(tightest.promised)}."
        ]
    else:
        short, tone = "No promise was set", NEUTRAL
        slowest = max(review.waits, key=lambda site: site.longest_on_duty.seconds)
        sentences = [
            f"The longest that any site waited was {duration(slowest.longest_on_duty.seconds)}, "
            f"at {names[slowest.site]}."
        ]
    if promised and len(promised) < len(review.waits):
        sentences.append(f"{counted(len(review.waits) - len(promised), 'site')} had no promise.")
    if unseen := [names[s.site] for s in review.waits if not s.visits and s.on_duty.any()]:
        sentences.append(f"Never visited: {in_a_row(unseen)}.")
    if any(period.state in (State.OFF_DUTY, State.CLOSED) for period in review.periods):
        sentences.append("Time off duty, and time when a site was closed, is not counted here.")
    return Answer(question, short, tone, sentences)


def _lateness(name: str, site: Waits) -> str:
    wait, promised = duration(site.longest_on_duty.seconds), duration(site.promised)
    if site.times_late == 1:
        return f"The wait at {name} was once {wait}, where {promised} was promised."
    return f"The wait at {name} was over {promised} {how_often(site.times_late)}, and up to {wait}."


def _weakest(review: Review) -> Answer:
    question, site = "Which site was weakest, and when?", review.waits[0]
    wait = site.longest_on_duty
    if not wait.seconds:
        return Answer(question, "None", NEUTRAL, ["No site was left waiting in this log."])
    when = review.clock.span_words(wait.start, wait.end)
    sentences = [f"It went unseen for {duration(wait.end - wait.start)}, {when}."]
    if causes := _causes(review, site.site, wait):
        sentences.append(f"In that time, {in_a_row(causes, most=6)}.")
    if len(review.waits) > 1:
        sentences.append("No other wait put as much at risk, given what each site is worth.")
    return Answer(question, review.game.names[site.site], NEUTRAL, sentences)


def _causes(review: Review, site: int, wait: Wait) -> list[str]:
    causes = []
    for state in State:
        cover = Cover(p for p in review.periods if p.state is state and p.site in (None, site))
        if seconds := float(cover.within(wait.start, wait.end)):
            subject = "the site" if state is State.CLOSED else review.robot
            causes.append(f"{subject} was {state.value} for {duration(seconds)}")
    meanwhile = (miss for miss in review.misses if wait.start <= miss.seconds <= wait.end)
    if misses := sum(site_of(review.game, miss.site) == site for miss in meanwhile):
        causes.append(f"{review.robot} failed to reach it {how_often(misses)}")
    return causes


def _beside_the_loop(review: Review) -> Answer:
    question = f"Was it safer than a {review.loop.name}?"
    ours, loop = review.best_plan(review.visibility), review.loop.score(review.visibility)
    short, tone = _verdict(ours, loop.payoff)
    sentences = [f"An intruder who {review.intruder} {_outcome(ours, loop, review.loop.name)}"]
    if review.visibility == "full" and loop.payoff and not ours.too_short:
        best, found = review.best_plan("tracking"), review.on_duty["tracking"]
        share = percent(best.payoff / loop.payoff)
        if best is not found or (isinstance(found, Score) and found.at_least):
            share = f"at least {share}"
        sentences.append(f"One who also sees which way it drives off gains {share} of the loop's.")
    sentences += _the_trick(review)
    if ours.too_short:
        sentences.append("Some site had too few visits to be sure.")
    if review.robots:
        sentences.append(
            f"On the spaced loop, {len(review.robots)} robots go round evenly, and never stop."
        )
    elif review.game.layout.battery:
        sentences.append("The loop is one that charges a little on every round.")
    if stops := sum(gap.kind == OFF for gap in review.timeline.breaks):
        who = "all robots" if review.robots else "the robot"
        sentences.append(f"These figures leave out {counted(stops, 'long stop')} of {who}.")
    subject = "The robots" if review.robots else "The robot"
    if ours.overdue:
        sentences.append(f"{subject} had stopped coming to {in_a_row(ours.overdue)}.")
    if review.slowness:
        sentences.append(
            f"{subject} took {review.slowness:.2g} times as long to travel as planned, and the "
            "loop is timed as planned."
        )
    return Answer(question, short, tone, sentences)


def _the_trick(review: Review) -> list[str]:
    """One shift is often too short to find the best attack, but not to try the loop's on it."""
    trick, tries = review.loop.trick, review.trick_tries
    if not tries or math.isinf(trick.duration):
        return []
    caught = sum(outcome.caught for outcome in tries)
    return [
        f"The trick that beats a loop, entering {trick.site} as {review.robot} leaves, is caught "
        f"{caught:,} of {counted(len(tries), 'time')} here."
    ]


def _verdict(ours: AnyScore, loop: float) -> tuple[str, str]:
    if ours.low > (1 + _ALIKE) * loop:
        return "No", BAD
    if ours.low >= (1 - _ALIKE) * loop and ours.payoff <= (1 + _ALIKE) * loop:
        return "About the same", NEUTRAL
    if ours.high < loop and not ours.too_short:
        return "Yes", GOOD
    if ours.too_short or (isinstance(ours, Score) and ours.at_least):
        return "Too early to say", NEUTRAL
    return ("Probably" if ours.payoff < loop else "Probably not"), NEUTRAL


def _outcome(ours: AnyScore, loop: AnyScore, loop_name: str) -> str:
    """The rest of a sentence that begins with the intruder."""
    if isinstance(ours, BreakInScore) and isinstance(loop, BreakInScore):
        return (
            f"is caught {percent(ours.capture)} of the time at {ours.weakest}, where that chance "
            f"is least{_doubt(ours.capture_low, ours.capture_high)}. Against a {loop_name}, it is "
            f"{percent(loop.capture)}."
        )
    if not loop.payoff:
        here = "does gain" if ours.payoff else "was not found to gain"
        return f"gains nothing against a {loop_name}, and {here} here."
    share, low, high = (value / loop.payoff for value in (ours.payoff, ours.low, ours.high))
    yardstick = f"of what a {loop_name} gives away"
    if isinstance(ours, Score) and (ours.at_least or ours.growing):
        return f"gains at least {percent(share)} {yardstick}." if share else "has not gained yet."
    if ours.too_short:
        return f"gains very roughly {percent(share)} {yardstick}."
    return f"gains {percent(share)} {yardstick}{_doubt(low, high)}."


def _doubt(low: float, high: float) -> str:
    if math.isinf(high) or percent(low) == percent(high):
        return ""
    return f" (in the long run, it may be {percent(low)} to {percent(high)})"
