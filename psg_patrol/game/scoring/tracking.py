"""The attacker who also sees which leg the robot takes next, or each robot of a team."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from psg_patrol.arrays import Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.courses import NOWHERE
from psg_patrol.game.grouping import previous_of_the_same
from psg_patrol.game.scoring import ceiling
from psg_patrol.game.scoring.watching import Watcher
from psg_patrol.game.timeline import ENOUGH_GAPS


class Tracker(Watcher):
    """Scores attacks that start at a visit, knowing the last ``memory`` sites and the next."""

    tracking = True

    def upper_bound(self, sites: list[int], known: float) -> float:
        """As a watcher's. What follows a rare leg is taken to be what follows any visit to its end.

        By its own few samples, such a leg could be as bad as the longest gap.
        """
        timeline, known = self._timeline, super().upper_bound(sites, known)
        leads, previous = self._longest_rare_legs(), previous_of_the_same(timeline.sites)
        for site in sites if leads.any() else []:
            known = max(known, float(self._utilities.gathered(site, max(0, leads[site] - 1))))
            unseen = ceiling.unseen_gap(timeline, site) + int(leads.max())
            if self._utilities.gathered(site, unseen) > known:
                ends, delays, independent = self._all_starts(site, timeline.sites, previous)
                independent[site] = 0
                independent[leads[: len(independent)] == 0] = 0
                known = self._raised(known, site, ends, delays + leads[ends], independent, unseen)
        return known

    def safe_attacks(self, sites: list[int]) -> Iterator[Attack]:
        """Those of a watcher, and those that a leg away from the site leaves time for."""
        yield from super().safe_attacks(sites)
        timeline, travel = self._timeline, self._timeline.game.travel
        courses, guarded = timeline.courses, self._with_lone_guards(sites)
        for robot in sorted({robot for _, robot in guarded}):
            moves = np.where(courses.robots == robot, courses.legs, NOWHERE)
            taken = np.flatnonzero(np.bincount(moves[moves != NOWHERE]))
            origins, ends = np.divmod(taken, timeline.game.size)
            for site in [site for site, guard in guarded if guard == robot and len(taken)]:
                away = travel.slots[origins, ends] + travel.slots[ends, site] * (ends != site)
                dwell = travel.dwells[site] * (origins == site)
                leg, arrivals = int((away - dwell).argmax()), timeline.visits[site]
                starts = np.flatnonzero(moves[: arrivals[-1]] == taken[leg])
                reached = arrivals[np.searchsorted(arrivals, starts, side="right")]
                seen = timeline.slots[reached] - timeline.slots[starts]
                soonest = int(seen.min(initial=away[leg]) - dwell[leg])
                origin, end = int(origins[leg]), int(ends[leg])
                if soonest > 1:
                    yield Attack(site, soonest - 1, (origin,), toward=end, robot=self._named(robot))

    def _longest_rare_legs(self) -> Ints:
        """For each site, the most slots that a seldom taken leg to it took; 0 if there is none."""
        timeline, courses = self._timeline, self._timeline.courses
        starts = np.flatnonzero(courses.legs != NOWHERE)
        starts = starts[np.bincount(courses.legs[starts])[courses.legs[starts]] < ENOUGH_GAPS]
        ends, leads = courses.following[starts], np.zeros(timeline.game.size, dtype=np.int64)
        np.maximum.at(leads, timeline.sites[ends], timeline.slots[ends] - timeline.slots[starts])
        return leads
