"""What an attacker who watches the robot knows at each visit of a trace."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from psg_patrol.arrays import Flags, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.timeline import Timeline


class Sightings(NamedTuple):
    """Visits share a number in ``states`` if they look alike to the attacker.

    Attributes:
        depth: how many of the latest sites it knows.
        ahead: whether it knows the next one too.
    """

    sites: Ints
    states: Ints
    depth: int
    ahead: bool

    def attack(self, site: int, slots: int | None, position: int) -> Attack:
        """The attack that starts at all visits that look like the one at ``position``."""
        end = position + 1
        after = tuple(self.sites[end - self.depth : end].tolist())
        return Attack(site, slots, after, toward=int(self.sites[end]) if self.ahead else None)


def sightings(timeline: Timeline, memory: int, tracking: bool) -> Iterator[Sightings]:
    """All that the attacker may go by, the least first. Knowing less gives more samples."""
    sites, size = timeline.sites, timeline.game.size
    if not memory:
        yield Sightings(sites, np.zeros_like(sites), 0, ahead=False)
    states = sites

    def also_knowing(age: int) -> Ints:
        return np.unique(states * size + np.roll(sites, age), return_inverse=True)[1]

    for depth in range(1, memory + 1):
        if depth > 1:
            states = also_knowing(depth - 1)
        yield Sightings(sites, states, depth, ahead=False)
        if tracking:
            yield Sightings(sites, also_knowing(-1), depth, ahead=True)


def starts_of(attack: Attack, sites: Ints) -> Flags:
    """Mark the visits at which the attacker sees what it waits for."""
    matches = np.arange(len(sites)) >= len(attack.after) - 1
    for age, site in enumerate(reversed(attack.after)):
        matches &= np.roll(sites, age) == site
    if attack.toward is not None:
        matches &= np.roll(sites, -1) == attack.toward
    return matches
