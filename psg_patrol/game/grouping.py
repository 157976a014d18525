"""Sorting positions by a small whole number, such as a site or a leg."""

from __future__ import annotations

import numpy as np

from psg_patrol.arrays import Ints


def stable_order(keys: Ints) -> Ints:
    """The positions by rising key, and in order among equal keys. No key may be negative."""
    # NumPy sorts keys of up to 16 bits by counting, which is several times quicker.
    narrow = keys.astype(np.min_scalar_type(int(keys.max(initial=0))))
    return np.argsort(narrow, kind="stable")


def groups_of(keys: Ints) -> list[Ints]:
    """For each key that occurs, from the smallest, its positions."""
    if not len(keys):
        return []
    order = stable_order(keys)
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)


def previous_of_the_same(keys: Ints) -> Ints:
    """For each position, the latest earlier one with the same key, or -1."""
    order = stable_order(keys)
    in_order = keys[order]
    previous = np.full(len(keys), -1)
    previous[order[1:]] = order[:-1]
    previous[order[1:][in_order[1:] != in_order[:-1]]] = -1
    return previous
