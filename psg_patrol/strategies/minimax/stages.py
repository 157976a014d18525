"""The stages in which a draft gains memory, loses rare moves, and settles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from psg_patrol.strategies.minimax.aim import Aim
from psg_patrol.strategies.minimax.descent import Cooling
from psg_patrol.strategies.minimax.draft import Draft
from psg_patrol.strategies.minimax.refinery import Refinery

_RARE, _RARE_FOR_TRACKING = 3e-4, 0.01
_HIGH_PENALTY = 1.5
"""Above this even a rare move deters, and one that was dropped could never come back."""


class Stage(NamedTuple):
    """One descent, with its ``share`` of the time."""

    share: float
    splits_states: bool
    cooling: Cooling


FROM_AFRESH = (
    Stage(0.30, False, Cooling((0.3, 0.05), (0.6, 0.1))),
    Stage(0.18, True, Cooling((0.2, 0.02), (0.3, 0.05))),
    Stage(0.18, True, Cooling((0.15, 0.02), (0.15, 0.03))),
    Stage(0.22, False, Cooling((0.04, 0.004), (0.05, 0.012))),
)
FROM_A_SOLUTION = (Stage(0.3, False, Cooling((0.2, 0.02), (0.4, 0.04))), FROM_AFRESH[-1])
FOR_MANY_SITES = (Stage(1.0, False, Cooling((0.04, 0.01), (0.5, 0.15))),)
"""With hundreds of sites, longer steps always lose one of them, and the descent never settles."""

TRIAL = Stage(0.2, False, Cooling((0.3, 0.01), (0.5, 0.02)))
"""A short search that tells about what payoff is possible."""


def refined(draft: Draft, aim: Aim, refinery: Refinery, stages: Sequence[Stage]) -> Iterator[Draft]:
    """The draft after each stage."""
    copies = len(draft.moves.sites)
    for left, stage in zip(range(len(stages))[::-1], stages, strict=True):
        if stage.splits_states:
            more = draft.with_more_states(copies)
            if refinery.leaves_a_fine_clock(more, aim, stage.share):
                draft = more
        if not left:
            aim = replace(aim, drops_moves=False)
        _, draft = refinery.improved(draft, aim, stage.share, stage.cooling)
        if left and (aim.drops_moves or min(aim.penalties) <= _HIGH_PENALTY):
            is_last_chance = aim.drops_moves and left == 1
            draft = draft.without_rare_moves(_RARE_FOR_TRACKING if is_last_chance else _RARE)
        yield draft
