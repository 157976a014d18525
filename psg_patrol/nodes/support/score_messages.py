"""What an adversary's findings look like as messages. The node adds its own counts."""

from __future__ import annotations

from psg_patrol import game
from psg_patrol.game.player import Outcome
from psg_patrol.msg import AttackOutcome, BreakInScore, Score
from psg_patrol.nodes.support.messages import to_stamp


def score_message(result: game.Score, until: float) -> Score:
    """A score that covers the time up to ``until``."""
    after = list(result.after)
    if result.visibility == "tracking" and result.site:
        after.append(result.toward or "")
    return Score(
        stamp=to_stamp(until),
        visibility=result.visibility,
        payoff=result.payoff,
        low=result.low,
        high=result.high,
        site=result.site or "",
        duration=result.duration,
        after=after,
        too_short=result.too_short,
        overdue=list(result.overdue),
    )


def break_in_message(result: game.BreakInScore, until: float) -> BreakInScore:
    """The same for break-ins."""
    return BreakInScore(
        stamp=to_stamp(until),
        visibility=result.visibility,
        capture=result.capture,
        capture_low=result.capture_low,
        capture_high=result.capture_high,
        weakest=result.weakest,
        payoff=result.payoff,
        low=result.low,
        high=result.high,
        site=result.site or "",
        duration=result.duration,
        after=list(result.after),
        toward=result.toward or "",
        sites=list(result.captures),
        captures=list(result.captures.values()),
        too_short=result.too_short,
        overdue=list(result.overdue),
    )


def outcome_message(played: game.Game, visibility: str, outcome: Outcome) -> AttackOutcome:
    """An attack that was carried out in the game ``played``."""
    return AttackOutcome(
        start=to_stamp(float(played.to_seconds(outcome.start_slot))),
        visibility=visibility,
        site=played.names[outcome.attack.site],
        lasted=float(played.to_seconds(outcome.lasted_slots)),
        caught=outcome.caught,
        payoff=outcome.payoff,
        predicted=outcome.predicted,
        played=outcome.played,
        mean_payoff=outcome.mean_payoff,
        mean_predicted=outcome.mean_predicted,
    )
