"""How often a break-in at one site would have escaped, from each start that a trace shows."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.game.attack import Attack
from psg_patrol.game.scoring import holdout
from psg_patrol.game.scoring.sightings import Sightings
from psg_patrol.game.timeline import Timeline


class Escapes(NamedTuple):
    """Sums [state, part] over a site's gaps. Part 0 chooses an attack, and part 1 values it.

    Attributes:
        samples: how many independent ones the ``tried`` break-ins are worth.
        attack: gives the break-in that starts from a state.
    """

    escaped: Floats
    tried: Floats
    samples: Floats
    attack: Callable[[int], Attack]

    def of(self, parts: list[int]) -> tuple[Floats, Floats]:
        """Each state's share of escapes in some parts, and its samples there."""
        escaped, tried, samples = (sums[:, parts].sum(axis=1) for sums in self[:3])
        return escaped / np.maximum(tried, 1), samples


def wilson(share: Any, samples: Any, errors: float) -> Floats:
    """Wilson's bound on a chance, so many standard ``errors`` above the share seen, or below."""
    spread = np.sqrt(samples * share * (1 - share) + errors**2 / 4)
    bound = (samples * share + errors**2 / 2 + errors * spread) / (samples + errors**2)
    exact_at_the_end: Floats = np.where(share == float(errors > 0), share, bound)
    return exact_at_the_end


def from_visits(
    timeline: Timeline, site: int, slots: int, known: Sightings, previous: Ints
) -> Escapes:
    """For starts at visits. Those in one gap end together, and count as one sample.

    Args:
        previous: for each visit, the position of the last one in the same state.
    """
    positions, delays, firsts, counts = timeline.starts(site)
    parts = np.repeat(holdout.blocks_of(len(counts)) % 2, counts)
    keys, size = 2 * known.states.take(positions) + parts, 2 * int(known.states.max() + 1)
    usable = known.usable.take(positions)
    new_in_gap = previous.take(positions) < np.repeat(firsts, counts)
    escaped, tried, samples = (
        np.bincount(keys, counted & usable, size).astype(float).reshape(-1, 2)
        for counted in (delays > slots, True, new_in_gap)
    )

    def attack(state: int) -> Attack:
        return known.attack(site, slots, positions[(usable & (keys // 2 == state)).argmax()])

    return Escapes(escaped, tried, samples, attack)


def from_departures(gaps: Ints, attack: Attack) -> Escapes:
    """For one start at the beginning of each gap."""
    tried = _by_part(np.ones(len(gaps)))
    return Escapes(_by_part(~attack.caught(gaps)), tried, tried, lambda _: attack)


def from_any_slot(gaps: Ints, site: int, slots: int) -> Escapes:
    """For a start in every slot of each gap. Gaps of uneven lengths are worth fewer samples."""
    tried, squares = _by_part(gaps), _by_part(gaps.astype(float) ** 2)
    samples = tried**2 / np.maximum(squares, 1)
    return Escapes(_by_part((gaps - slots).clip(0)), tried, samples, lambda _: Attack(site, slots))


def _by_part(values: Any) -> Floats:
    return np.bincount(holdout.blocks_of(len(values)) % 2, values, 2).astype(float)[None]
