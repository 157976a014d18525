"""Checks for the frozen records that a file's mappings become."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from psg_patrol.errors import PatrolError, listing, unknown


def keep(record: object, **checked: object) -> None:
    """Replace fields of a frozen record with their checked values."""
    for name, value in checked.items():
        object.__setattr__(record, name, value)


def entries(
    what: str, value: Any, keys: Sequence[str], required: Sequence[str] = ()
) -> dict[str, Any]:
    """The entries of a mapping whose keys, in any letter case, are among ``keys``."""
    if not isinstance(value, Mapping):
        raise PatrolError(f"{what} must be a mapping with {listing(keys)}, not {value!r}")
    found: dict[str, Any] = {}
    for written, entry in value.items():
        key = str(written).lower()
        if key not in keys:
            raise unknown("key", key, keys)
        if key in found:
            raise PatrolError(f"the key '{key}' is given twice; remove one")
        found[key] = entry
    for key in required:
        if key not in found:
            raise PatrolError(f"{what} has no '{key}'; add it")
    return found
