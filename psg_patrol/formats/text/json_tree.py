"""JSON, with errors that say where and what."""

from __future__ import annotations

import json
from typing import Any

from psg_patrol.errors import PatrolError


def parse_json(text: str) -> Any:
    """The one value in ``text``. An object may not hold a key twice."""
    try:
        return json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise PatrolError(f"line {error.lineno}: is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise PatrolError("is nested too deeply") from None
    except PatrolError:
        raise
    except ValueError:
        raise PatrolError("holds a number with too many digits") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise PatrolError(f"the key '{key}' is given twice; remove one")
        entries[key] = value
    return entries


def member(parent: Any, key: str) -> Any:
    """The value that an object must have under ``key``."""
    if not isinstance(parent, dict) or key not in parent:
        raise PatrolError(f"the key '{key}' is missing")
    return parent[key]


def items(parent: Any, key: str) -> list[Any]:
    """The list that an object must have under ``key``."""
    value = member(parent, key)
    if not isinstance(value, list):
        raise PatrolError(f"'{key}' must be a list")
    return value
