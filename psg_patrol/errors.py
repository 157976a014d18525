"""The one error that bad input raises, and the wording that its messages share."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

BAD_INPUT_STATUS = 2


class PatrolError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show a user."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put ``place`` in front of the message of any :class:`PatrolError` raised inside."""
    try:
        yield
    except PatrolError as error:
        raise PatrolError(f"{place}: {error}") from None


def listing(names: Iterable[str], most: int = 20) -> str:
    """Join names for a message, cutting a long list short."""
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def unknown(kind: str, name: object, choices: Iterable[str]) -> PatrolError:
    """Build the error for a name that is not among ``choices``, with the nearest one."""
    choices = list(choices)
    name = str(name)[:200]
    nearest = difflib.get_close_matches(name, choices, n=1)
    hint = f" (did you mean '{nearest[0]}'?)" if nearest else ""
    return PatrolError(f"unknown {kind} {name!r}{hint}; choose from {listing(choices)}")
