"""What to say of a payoff that is below that of an attacker who sees less."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Protocol

from psg_patrol.report.text import figure


class Scored(Protocol):
    """A score, from the library or from an adversary's message."""

    @property
    def visibility(self) -> str:
        """What the attacker sees."""

    @property
    def payoff(self) -> float:
        """The estimate."""

    @property
    def low(self) -> float:
        """The low end of its interval."""

    @property
    def high(self) -> float:
        """The high end."""


def noise_notes(scores: Sequence[Scored]) -> list[str]:
    """The lines that a table of ``scores`` needs below it."""
    payoffs = {score.visibility: score.payoff for score in scores}
    notes = [note] if (note := below_local_note(scores)) else []
    full, tracking = payoffs.get("full", 0.0), payoffs.get("tracking", math.inf)
    if tracking < full and not math.isclose(tracking, full):
        notes.append(f"tracking below full is noise: it sees more, so take {figure(full)} for both")
    return notes


def below_local_note(scores: Iterable[Scored]) -> str:
    """The explanation, if ``scores`` hold such a pair; else nothing."""
    by_visibility = {score.visibility: score for score in scores}
    if not {"full", "local"} <= set(by_visibility):
        return ""
    full, local = by_visibility["full"], by_visibility["local"]
    if full.payoff >= local.payoff or math.isclose(full.payoff, local.payoff):
        return ""
    cause = "is noise"
    if full.high < local.low:
        cause = "is noise, or comes from stays, which catch an attack that starts at an arrival"
    return (
        f"full below local {cause}: an attacker who sees everything can do all that a local one "
        f"can, so take {figure(local.payoff)} for both"
    )
