"""Mending the network's tours where a trip takes longer one way than the other.

The network is trained to draw tours in proportion to ``exp(-length / temperature)``, but never on
one-way streets. So each tour is kept, reversed or rebuilt, and then stretches of it are moved.
Each such choice is a draw by that same rule, so the tours stay as random as alpha asks.

Tours are rows of sites, and ``costs`` are in units of the temperature.
"""

from __future__ import annotations

import math

import numpy as np

from psg_patrol.arrays import Floats, Ints
from psg_patrol.floor.travel import UNIT_SQUARE_MEAN_DISTANCE

_ROUNDING = 1e-5
"""The share by which the two ways may differ and count as equal. Messages carry 32-bit floats."""

_MOVES_PER_SITE = 8
_FEWEST_MOVES = 200


def is_one_way(costs: Floats) -> bool:
    """Whether the direction of a tour can matter."""
    return len(costs) > 2 and not np.allclose(costs, costs.T, rtol=_ROUNDING, atol=0)


def scaled(costs: Floats) -> Floats:
    """Scale to the unit square by the quicker way between each two sites.

    The long ways round would raise the mean, and with it the detours that an alpha allows.
    """
    costs = np.array(costs, dtype=float)
    costs /= costs.max()
    quicker = np.minimum(costs, costs.T)[~np.eye(len(costs), dtype=bool)]
    costs *= UNIT_SQUARE_MEAN_DISTANCE / max(float(quicker.mean()), 1e-6)
    return costs


def mended(tours: Ints, costs: Floats, rng: np.random.Generator) -> Ints:
    """The tours after the repair, again from site 0."""
    size = len(costs)
    rivals = np.stack([tours, tours[:, ::-1], _rebuilt(tours, costs, rng)], axis=1)
    lengths = costs[rivals, np.roll(rivals, -1, axis=2)].sum(axis=2)
    tours = rivals[np.arange(len(tours)), _draw(lengths, rng)]
    for _ in range(max(_FEWEST_MOVES, _MOVES_PER_SITE * size)):
        stretch = int((size - 1) ** rng.random() ** 2)  # short ones find a new place more often
        tours = _with_stretch_moved(tours, stretch, costs, rng)
    return _rotated(tours, tours.argmin(axis=1))


def information(tours: Ints, costs: Floats) -> Floats:
    """Each tour's bits, if it had been built by drawing a place for one site after another.

    The chance of a mended tour is not known. On average, this is at least its true information.
    """
    rows, nats = np.arange(len(tours)), np.zeros(len(tours))
    for site in range(len(costs) - 1, 1, -1):
        place = (tours == site).argmax(axis=1) - 1
        tours = tours[tours != site].reshape(len(tours), site)
        detours = _detours(tours, site, site, costs)
        nats += detours[rows, place] + np.logaddexp.reduce(-detours, axis=1)
    return nats / math.log(2)


def _rebuilt(tours: Ints, costs: Floats, rng: np.random.Generator) -> Ints:
    """Draw a place for each site in turn. Moving stretches seldom takes a whole lap off a ring."""
    built = tours[:, :2]
    for place in range(2, tours.shape[1]):
        built = _with_stretch(built, tours[:, place : place + 1], costs, rng)
    return built


def _with_stretch_moved(tours: Ints, stretch: int, costs: Floats, rng: np.random.Generator) -> Ints:
    """Take so many consecutive sites out of each tour, and draw where they go back in."""
    tours = _rotated(tours, rng.integers(tours.shape[1], size=len(tours)))
    return _with_stretch(tours[:, stretch:], tours[:, :stretch], costs, rng)


def _with_stretch(rest: Ints, taken: Ints, costs: Floats, rng: np.random.Generator) -> Ints:
    places = _draw(_detours(rest, taken[:, :1], taken[:, -1:], costs), rng)
    return np.hstack([taken, _rotated(rest, places + 1)])


def _detours(tours: Ints, first: Ints | int, last: Ints | int, costs: Floats) -> Floats:
    """What it adds to go from each site to ``first``, and from ``last`` to the next site."""
    following = np.roll(tours, -1, axis=1)
    detours: Floats = costs[tours, first] + costs[last, following] - costs[tours, following]
    return detours


def _draw(lengths: Floats, rng: np.random.Generator) -> Ints:
    """A column of each row, in proportion to ``exp(-length)``."""
    totals = np.exp(lengths.min(axis=1, keepdims=True) - lengths).cumsum(axis=1)
    columns: Ints = (totals < rng.random((len(totals), 1)) * totals[:, -1:]).sum(axis=1)
    return columns


def _rotated(tours: Ints, firsts: Ints) -> Ints:
    places = (firsts[:, None] + np.arange(tours.shape[1])) % tours.shape[1]
    return np.take_along_axis(tours, places, axis=1)
