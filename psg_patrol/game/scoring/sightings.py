"""What an attacker who watches the robots knows at each visit of a trace."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.courses import NOWHERE
from psg_patrol.game.timeline import Timeline


class Sightings(NamedTuple):
    """Visits share a number in ``states`` if they look alike to the attacker.

    Attributes:
        usable: the visits of which the trace shows all that it goes by.
        depth: how many of the latest sites of the arriving robot it knows.
        ahead: whether it knows that robot's next one too.
        of_all: whether it also knows the leg of every other robot.
    """

    timeline: Timeline
    states: Ints
    usable: Flags
    depth: int
    ahead: bool = False
    of_all: bool = False

    @property
    def is_detailed(self) -> bool:
        """Whether most of its states are rare, so that one may look good by luck."""
        return self.depth > 1 or self.of_all

    def attack(self, site: int, slots: int | None, position: int) -> Attack:
        """The attack that starts at all visits that look like the one at ``position``."""
        courses, size = self.timeline.courses, self.timeline.game.size
        robot = int(courses.robots[position])
        own = self.timeline.sites[: position + 1][courses.robots[: position + 1] == robot]
        others = [other for other in range(courses.count) if other != robot and self.of_all]
        legs = {other: int(courses.legs_of(other)[position]) for other in others}
        return Attack(
            site,
            slots,
            tuple(own[len(own) - self.depth :].tolist()),
            toward=int(courses.sites_at(-1)[position]) if self.ahead else None,
            robot=robot if courses.is_team and self.depth else None,
            others=tuple(
                (k, None if leg == NOWHERE else divmod(leg, size)) for k, leg in legs.items()
            ),
        )


def sightings(timeline: Timeline, memory: int, tracking: bool) -> Iterator[Sightings]:
    """All that the attacker may go by, the least first. Knowing less gives more samples."""
    sites, courses = timeline.sites, timeline.courses
    states, usable = sites, np.ones(len(sites), dtype=bool)
    if not memory:
        yield Sightings(timeline, np.zeros_like(sites), usable, 0)
    if courses.is_team:
        states = sites * courses.count + courses.robots
    for depth in range(1, memory + 1):
        if depth > 1:
            earlier = courses.sites_at(depth - 1)
            states, usable = _also_knowing(states, earlier), earlier != NOWHERE
        yield Sightings(timeline, states, usable, depth)
        if not tracking:
            continue
        ahead = courses.sites_at(-1)
        with_legs, on_a_leg = _also_knowing(states, ahead), usable & (ahead != NOWHERE)
        yield Sightings(timeline, with_legs, on_a_leg, depth, ahead=True)
        # Where each site has one guard, the others' legs say nothing of its return.
        if depth == 1 and courses.is_team and courses.guards.sum(axis=1).max() > 1:
            for robot in range(courses.count):
                with_legs = _also_knowing(with_legs, courses.legs_of(robot))
            yield Sightings(timeline, with_legs, on_a_leg, depth, ahead=True, of_all=True)


def starts_of(attack: Attack, timeline: Timeline) -> Flags:
    """Mark the visits at which the attacker sees what it waits for."""
    courses, matches = timeline.courses, np.ones(len(timeline.sites), dtype=bool)
    for age, site in enumerate(reversed(attack.after)):
        matches &= courses.sites_at(age) == site
    if attack.toward is not None:
        matches &= courses.sites_at(-1) == attack.toward
    if attack.robot is not None:
        matches &= courses.robots == attack.robot
    for robot, ends in attack.others:
        leg = NOWHERE if ends is None else ends[0] * timeline.game.size + ends[1]
        matches &= courses.legs_of(robot) == leg
    return matches


def _also_knowing(states: Ints, more: Ints) -> Ints:
    keys = states * (int(more.max()) + 2) + more + 1
    return np.unique(keys, return_inverse=True)[1]
