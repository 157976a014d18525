"""The attributes that released programs read and set on a strategy, under their first names."""

from __future__ import annotations

from typing import Any


class _Alias:
    """Stands for the attribute ``name`` of a strategy, or of the strategy's ``part``."""

    def __init__(self, name: str, part: str = "") -> None:
        self._name, self._part = name, part

    def __get__(self, strategy: object, kind: type | None = None) -> Any:
        return self if strategy is None else getattr(self._holder(strategy), self._name)

    def __set__(self, strategy: object, value: object) -> None:
        setattr(self._holder(strategy), self._name, value)

    def _holder(self, strategy: object) -> object:
        return getattr(strategy, self._part) if self._part else strategy


class ReleasedNames:
    """New code uses ``randomness``, ``avoid`` and ``keep_idle_limits``."""

    is_random = _Alias("is_present", "randomness")
    choices_show = _Alias("shows_in_targets", "randomness")
    metered = _Alias("is_counted", "randomness")
    bits = _Alias("bits", "randomness")
    keeper = _Alias("_idle_keeper")
    avoided = _Alias("_avoided_sites")
