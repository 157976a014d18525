"""Services and actions whose types a user names, and their messages filled from plain values."""

from __future__ import annotations

import importlib
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from psg_patrol.errors import PatrolError, located, unknown

_LIST = re.compile(r"sequence<(?P<item>.+?)(, (?P<most>\d+))?>|(?P<each>.+)\[(?P<size>\d+)\]")
_TEXT = re.compile(r"w?string(<(?P<most>\d+)>)?")
_WHOLE = re.compile(r"u?int\d+|octet")


def interface(name: str, kind: str) -> Any:
    """The class of a type such as ``std_srvs/srv/Trigger``, whose ``kind`` is ``srv``."""
    package, last = name.partition("/")[0], name.rpartition("/")[2]
    try:
        return getattr(importlib.import_module(f"{package}.{kind}"), last)
    except (ImportError, ValueError, TypeError):
        raise PatrolError(f"{package} is not installed, or not sourced; {name} needs it") from None
    except AttributeError:
        raise PatrolError(f"{package} has no {kind} called {last}") from None


def refusal_in(answer: Any) -> str:
    """Why an answer whose field ``success`` is false says that it failed, or else nothing."""
    if getattr(answer, "success", True) is not False:
        return ""
    return str(getattr(answer, "message", "")) or "it reported no success"


def filled(message: Any, values: object) -> Any:
    """Set a message's fields. Each is checked, since a wrong type aborts the process in rclpy."""
    kinds = message.get_fields_and_field_types()
    if not isinstance(values, Mapping):
        raise PatrolError(f"must be a mapping of {', '.join(kinds)}, not {values!r}")
    for name, value in values.items():
        if name not in kinds:
            raise unknown("field", name, kinds)
        with located(name):
            setattr(message, name, _converted(kinds[name], value))
    return message


def _converted(kind: str, value: Any) -> Any:
    if found := _LIST.fullmatch(kind):
        if not isinstance(value, list):
            raise PatrolError(f"must be a list, not {value!r}")
        size, most = found["size"], found["most"]
        if (size and len(value) != int(size)) or (most and len(value) > int(most)):
            raise PatrolError(f"a list of {len(value)} does not fit {kind}")
        return [_converted(found["item"] or found["each"], item) for item in value]
    if "/" in kind:
        return filled(interface(kind, "msg")(), value)
    value = _cast(kind, value)
    if not _fits(kind, value):
        raise PatrolError(f"{value!r} does not fit {kind}")
    if kind == "octet":
        return bytes([value])
    return float(value) if kind in ("float", "double") else value


def _cast(kind: str, value: Any) -> Any:
    """YAML reads 7 as a number and 1e3 as text, whatever the field."""
    if _TEXT.fullmatch(kind):
        return str(value) if type(value) in (int, float) else value
    if isinstance(value, str):
        with suppress(ValueError):
            return int(value) if _WHOLE.fullmatch(kind) else float(value)
    return value


def _fits(kind: str, value: Any) -> bool:
    if found := _TEXT.fullmatch(kind):
        return isinstance(value, str) and len(value) <= int(found["most"] or len(value))
    if kind == "boolean" or isinstance(value, bool):
        return kind == "boolean" and isinstance(value, bool)
    if _WHOLE.fullmatch(kind):
        limits = np.iinfo("uint8" if kind == "octet" else kind)
        return isinstance(value, int) and limits.min <= value <= limits.max
    largest = 3.4e38 if kind == "float" else 1.7e308
    return isinstance(value, int | float) and abs(value) <= largest
