"""``tour`` and ``bgt``: a backbone followed without any randomness."""

from __future__ import annotations

from functools import partial

from psg_patrol.strategies.backbones import BackboneStrategy, GroupWalk, cycle_after


class Fixed(BackboneStrategy):
    """Follows the shortest tour of each group."""

    def prepare_walk(self, group: list[int]) -> GroupWalk:
        """Solve the group's tour."""
        return partial(cycle_after, self.game.tour(group))
